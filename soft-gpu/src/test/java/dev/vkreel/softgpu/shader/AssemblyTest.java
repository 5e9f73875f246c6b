package dev.vkreel.softgpu.shader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.FPRoundingMode;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.testing.Shaders;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Instructions that the GLSL compiler does not emit. Each body makes {@code %result} from the words {@code %a} and {@code %b}. */
class AssemblyTest {
    private static final String MODULE = """
            OpCapability Shader
            %s
            %%glsl = OpExtInstImport "GLSL.std.450"
            OpMemoryModel Logical GLSL450
            OpEntryPoint GLCompute %%main "main" %%id %%input %%output
            OpExecutionModeId %%main LocalSizeId %%64 %%1 %%1
            OpDecorate %%id BuiltIn GlobalInvocationId
            OpDecorate %%array ArrayStride 4
            OpDecorate %%pointer ArrayStride 4
            OpDecorate %%block Block
            OpMemberDecorate %%block 0 Offset 0
            OpDecorate %%input DescriptorSet 0
            OpDecorate %%input Binding 0
            OpDecorate %%output DescriptorSet 0
            OpDecorate %%output Binding 1
            %%void = OpTypeVoid
            %%function = OpTypeFunction %%void
            %%bool = OpTypeBool
            %%uint = OpTypeInt 32 0
            %%float = OpTypeFloat 32
            %%uvec3 = OpTypeVector %%uint 3
            %%array = OpTypeRuntimeArray %%uint
            %%block = OpTypeStruct %%array
            %%blockPointer = OpTypePointer StorageBuffer %%block
            %%pointer = OpTypePointer StorageBuffer %%uint
            %%idPointer = OpTypePointer Input %%uvec3
            %%0 = OpConstant %%uint 0
            %%1 = OpConstant %%uint 1
            %%3 = OpConstant %%uint 3
            %%20 = OpConstant %%uint 20
            %%64 = OpConstant %%uint 64
            %%step = OpConstant %%float 32
            %%id = OpVariable %%idPointer Input
            %%input = OpVariable %%blockPointer StorageBuffer
            %%output = OpVariable %%blockPointer StorageBuffer
            %%main = OpFunction %%void None %%function
            %%entry = OpLabel
            %%ids = OpLoad %%uvec3 %%id
            %%i = OpCompositeExtract %%uint %%ids 0
            %%j = OpIAdd %%uint %%i %%64
            %%pa = OpAccessChain %%pointer %%input %%0 %%i
            %%pb = OpAccessChain %%pointer %%input %%0 %%j
            %%a = OpLoad %%uint %%pa
            %%b = OpLoad %%uint %%pb
            %s
            %%target = OpAccessChain %%pointer %%output %%0 %%i
            OpStore %%target %%result
            OpReturn
            OpFunctionEnd
            """;

    private static Compute assemble(String capabilities, String body) {
        byte[] spirv = Shaders.assemble("vulkan1.3", MODULE.formatted(capabilities, body));
        Shaders.assertValid("vulkan1.3", spirv);
        return Compute.of(spirv, 4, Compute.randomWords(400), 256);
    }

    @Test
    void packedDotProductsSaturate() {
        for (String operation : new String[] {"SDot", "UDot", "SUDot"}) {
            assemble("OpCapability DotProduct OpCapability DotProductInput4x8BitPacked", """
                    %%dot = Op%1$s %%uint %%a %%b PackedVectorFormat4x8Bit
                    %%near = OpShiftRightArithmetic %%uint %%a %%20
                    %%edge = OpBitwiseAnd %%uint %%b %%1
                    %%top = OpBitReverse %%uint %%edge
                    %%start = OpIAdd %%uint %%near %%top
                    %%sum = Op%1$sAccSat %%uint %%a %%b %%start PackedVectorFormat4x8Bit
                    %%result = OpBitwiseXor %%uint %%dot %%sum
                    """.formatted(operation))
                    .assertMatchesBothDrivers();
        }
    }

    /** lavapipe 22.3 gives OpSMod the sign of the dividend, against the specification. */
    @Test
    void signedRemaindersAndQuantisation() {
        assemble("", """
                %small = OpShiftRightArithmetic %uint %b %20
                %divisor = OpBitwiseOr %uint %small %1
                %rem = OpSRem %uint %a %divisor
                %mod = OpSMod %uint %a %divisor
                %x = OpConvertSToF %float %small
                %frem = OpFRem %float %x %step
                %half = OpQuantizeToF16 %float %frem
                %whole = OpConvertFToS %uint %half
                %both = OpIMul %uint %rem %mod
                %result = OpIAdd %uint %both %whole
                """).assertMatches(Gpu.swiftShader());
    }

    @Test
    void aStoredHalfCanRoundTowardsZero() {
        Editor editor = SpirvModule.parse(Compute.glsl("""
            layout(binding = 0) buffer Input { float given[]; };
            layout(binding = 1) buffer Output { float16_t halves[]; };
            void main() { halves[ID] = float16_t(given[ID]); }""")).edit();
        editor.rewriteCode(at -> {
            if (at.opcode() == Op.FConvert) {
                editor.decorate(at.id(), Decoration.FPRoundingMode, FPRoundingMode.RTZ);
            }
            return List.of(at);
        });
        int[] input = Stream.of(1.0009f, -1.0009f, 2f, 1e6f)
                .mapToInt(Float::floatToIntBits)
                .toArray();
        assertThat(Compute.of(editor.build().toBytes(), 4, input, 2).onSoft()).containsExactly(0xbc003c00, 0x7bff4000);
    }

    @Test
    void variablePointersAreSelectedAndStepped() {
        int[] results = assemble("OpCapability VariablePointers", """
                %less = OpULessThan %bool %a %b
                %chosen = OpSelect %pointer %less %pa %pb
                OpBranch %loop
                %loop = OpLabel
                %at = OpPhi %pointer %chosen %entry %next %loop
                %round = OpPhi %uint %0 %entry %later %loop
                %word = OpLoad %uint %at
                %next = OpPtrAccessChain %pointer %at %1
                %later = OpIAdd %uint %round %1
                %low = OpBitwiseAnd %uint %word %3
                %again = OpULessThan %bool %round %low
                OpLoopMerge %done %loop None
                OpBranchConditional %again %loop %done
                %done = OpLabel
                %after = OpLoad %uint %next
                %result = OpIAdd %uint %word %after
                """).onSoft();
        int[] words = Compute.randomWords(400);
        for (int i = 0; i < results.length; i++) {
            int at = Integer.compareUnsigned(words[i], words[i + 64]) < 0 ? i : i + 64;
            for (int round = 0; round < (words[at] & 3); round++) {
                at++;
            }
            assertThat(results[i]).isEqualTo(words[at] + words[at + 1]);
        }
    }
}
