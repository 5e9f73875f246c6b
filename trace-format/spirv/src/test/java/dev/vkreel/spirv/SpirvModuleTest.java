package dev.vkreel.spirv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.spirv.BlockLayout.Alignment;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionModel;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.spirv.grammar.StorageClass;
import dev.vkreel.testing.Shaders;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SpirvModuleTest {
    private static final byte[] CODE = Shaders.glsl("comp", "vulkan1.2", """
            #version 450
            #extension GL_EXT_scalar_block_layout : require
            layout(local_size_x_id = 1, local_size_y = 2) in;
            layout(constant_id = 0) const int N = 3;
            layout(binding = 0, std140) buffer A { float a[2]; mat3 m; } extended;
            layout(binding = 1, std430) buffer B { float b[2]; vec3 v; } base;
            layout(binding = 2, scalar) buffer C { vec3 p; vec3 q; } tight;
            layout(binding = 3) buffer D { int d; } unused;
            shared float tile[N * 2 + 1];
            void copy() { tight.p = base.v; }
            void main() { copy(); tile[0] = 2.5; extended.a[1] = tile[N]; }
            """);
    private final SpirvModule module = SpirvModule.parse(CODE);
    private final EntryPoint main =
            module.entryPoint(ExecutionModel.GLCompute, "main").orElseThrow();

    private static Type typeOf(SpirvModule in, String name) {
        return in.variables().stream()
                .filter(v -> in.name(v.id()).orElse("").equals(name))
                .findFirst()
                .orElseThrow()
                .type();
    }

    @Test
    void writesWhatItRead() {
        assertThat(module.toBytes()).isEqualTo(CODE);
    }

    @Test
    void anEditLeavesNoDebugInformationAboutWhatItRemoved() {
        SpirvModule debugged = SpirvModule.parse(Shaders.glslWithDebugInfo("frag", """
                #version 450
                layout(location = 0) out vec4 unused;
                void main() {}
                """));
        Editor editor = debugged.edit();

        editor.remove(debugged.variables().getFirst().id());

        assertThat(debugged.instructions(Op.ExtInst)).isNotEmpty();
        Shaders.assertValid("vulkan1.0", editor.build().toBytes());
    }

    @Test
    void staticUseFollowsCalls() {
        assertThat(module.usedVariables(main))
                .map(v -> module.name(v.id()).orElseThrow())
                .containsExactlyInAnyOrder("extended", "base", "tight", "tile");
    }

    @Test
    void specialisationReachesArrayLengthsAndTheWorkgroupSize() {
        SpirvModule special = module.specialize(Map.of(0, 10L, 1, 32L));
        assertThat(typeOf(module, "tile").parts()).isEqualTo(7);
        assertThat(typeOf(special, "tile").parts()).isEqualTo(21);
        assertThat(special.workgroupSize(main)).containsExactly(32, 2, 1);
    }

    @Test
    void eachBlockObeysTheRuleItWasCompiledForAndNoStricterOne() {
        assertThat(rulesObeyedBy("extended")).containsExactly(Alignment.SCALAR, Alignment.BASE, Alignment.EXTENDED);
        assertThat(rulesObeyedBy("base")).containsExactly(Alignment.SCALAR, Alignment.BASE);
        assertThat(rulesObeyedBy("tight")).containsExactly(Alignment.SCALAR);
        assertThat(BlockLayout.size((Type.Struct) typeOf(module, "extended"))).isEqualTo(32 + 2 * 16 + 12);
    }

    private List<Alignment> rulesObeyedBy(String block) {
        return Arrays.stream(Alignment.values())
                .filter(rule -> BlockLayout.obeys((Type.Struct) typeOf(module, block), rule, true))
                .toList();
    }

    @Test
    void anEditedModuleIsValid() {
        SpirvModule empty = SpirvModule.parse(Shaders.glsl("comp", "vulkan1.2", "#version 450\nvoid main() {}"));
        EntryPoint entry = empty.entryPoints().getFirst();
        Editor editor = empty.edit();
        int counter = editor.variable(entry, StorageClass.Private, editor.type(Op.TypeInt, 32, 0));
        editor.decorate(counter, Decoration.RelaxedPrecision);
        editor.rewriteCode(at -> at.opcode() == Op.Return
                ? List.of(Instruction.of(Op.Store, counter, editor.uintConstant(77)), at)
                : List.of(at));
        SpirvModule edited = editor.build();
        Shaders.assertValid("vulkan1.2", edited.toBytes());
        assertThat(edited.usedVariables(entry)).map(Variable::id).contains(counter);
    }

    @Test
    void aCutModuleIsRefused() {
        assertThatThrownBy(() -> SpirvModule.parse(Arrays.copyOf(CODE, CODE.length - 4)))
                .hasMessage("malformed SPIR-V: the module ends inside a function");
    }

    @Test
    void damageGivesNoOtherException() {
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 3000; round++) {
            int[] words = module.toWords();
            words[random.nextInt(words.length)] = random.nextBoolean() ? random.nextInt(80) : random.nextInt();
            try {
                SpirvModule damaged = SpirvModule.parse(words);
                damaged.entryPoints().forEach(damaged::usedVariables);
                damaged.entryPoints().forEach(damaged::workgroupSize);
            } catch (SpirvException expected) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(1000);
    }
}
