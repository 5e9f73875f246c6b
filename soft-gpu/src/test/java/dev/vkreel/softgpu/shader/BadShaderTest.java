package dev.vkreel.softgpu.shader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.softgpu.shader.run.Fusion;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvException;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Op;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class BadShaderTest {
    private static final byte[] ENDLESS =
            Compute.glsl(Compute.BUFFERS + "void main() { while (words[0] == 0) results[0]++; }");

    /** Gives up after a number of polls, as a device does at its deadline. */
    private static HostResources impatient(int polls) {
        return new HostResources(MemorySegment.ofArray(new int[64]), MemorySegment.ofArray(new int[64])) {
            private int left = polls;

            @Override
            public void poll() {
                if (left-- == 0) {
                    throw new CancellationException("deadline");
                }
            }
        };
    }

    @Test
    void anEndlessLoopEndsAtTheDeadline() {
        assertThatThrownBy(() -> Compute.run(Compute.compile(ENDLESS, Fusion.NEVER), 1, impatient(10)))
                .hasMessage("deadline");
    }

    @Test
    void anEndlessLoopEndsWhenInterrupted() {
        Shader shader = Compute.compile(ENDLESS, Fusion.NEVER);
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> Compute.run(shader, 1, impatient(10))).hasMessage("a shader was interrupted");
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    @Test
    void anUnknownInstructionIsRefusedByName() {
        Editor editor = SpirvModule.parse(ENDLESS).edit();
        editor.rewriteCode(at ->
                at.opcode() == Op.Store ? List.of(Instruction.of(Op.BeginInvocationInterlockEXT), at) : List.of(at));
        assertThatThrownBy(() -> Compute.compile(editor.build().toBytes(), Fusion.NEVER))
                .isInstanceOf(UnsupportedShaderException.class)
                .hasMessageContaining("OpBeginInvocationInterlockEXT");
    }

    @Test
    void callsThatInlineExponentiallyAreRefused() {
        StringBuilder source = new StringBuilder(Compute.BUFFERS + "void f0() {}\n");
        for (int i = 1; i <= 40; i++) {
            source.append("void f%d() { f%2$d(); f%2$d(); }\n".formatted(i, i - 1));
        }
        byte[] spirv = Compute.glsl(source + "void main() { f40(); }");
        assertThatThrownBy(() -> Compute.compile(spirv, Fusion.NEVER)).hasMessageContaining("a shader this large");
    }

    @Test
    void aShaderFarBeyondOneJvmMethodRuns() {
        String rounds = "x = (x ^ x >> 7) * 2654435761u + ID;\n".repeat(2500);
        int[] input = Compute.randomWords(64);
        int[] results = Compute.of(
                        "layout(local_size_x = 64) in; void main() { uint x = words[ID];" + rounds
                                + "results[ID] = x; }",
                        1,
                        input,
                        64)
                .onSoft();
        for (int i = 0; i < input.length; i++) {
            for (int round = 0; round < 2500; round++) {
                input[i] = (input[i] ^ (input[i] >>> 7)) * (int) 2654435761L + i;
            }
        }
        assertThat(results).isEqualTo(input);
    }

    @Test
    void aDamagedShaderIsRefusedOrRunsWithinItsMemory() {
        byte[] plain = Compute.glsl(Compute.BUFFERS + """
                layout(local_size_x = 8) in;
                layout(binding = 2) uniform sampler2D picture;
                layout(binding = 3, r32ui) uniform uimage2D counts;
                shared mat2 tile[4];
                vec2 turn(inout vec2 p) { p = tile[ID & 3] * p; return normalize(sin(p)); }
                void main() {
                    vec2 p = unpackHalf2x16(words[ID]), own[12];
                    for (uint i = 0; i < words[1] + 2; i++) {
                        switch (i + ID) { case 1: continue; case 2: own[ID] = turn(p); break; default: p += textureLod(picture, p, 0).xy; }
                        if (p.x > subgroupMax(p.y)) break;
                    }
                    results[ID] = atomicAdd(results[0], uint(own[words[2]].x)) + imageAtomicOr(counts, ivec2(p), 1u) + uint(double(p.y));
                }""");
        byte[][] forms = {plain, Optimiser.toPhis(plain)};
        Random random = new Random(1);
        int refused = 0;
        int rounds = 150 * Integer.getInteger("vkreel.seeds", 18);
        for (int round = 0; round < rounds; round++) {
            ByteBuffer damaged = ByteBuffer.wrap(forms[round % 2].clone()).order(ByteOrder.LITTLE_ENDIAN);
            int at = random.nextInt(damaged.limit() / 4) * 4;
            damaged.putInt(
                    at, random.nextInt(8) == 0 ? random.nextInt() : (damaged.getInt(at) & ~0xff) | random.nextInt(256));
            try {
                Compute.run(
                        Compute.compile(damaged.array(), round % 16 < 2 ? Fusion.ALWAYS : Fusion.NEVER),
                        2,
                        impatient(1));
            } catch (SpirvException | UnsupportedShaderException | CancellationException expected) {
                refused++;
            }
        }
        assertThat(refused).isBetween(rounds / 4, rounds - 100);
    }
}
