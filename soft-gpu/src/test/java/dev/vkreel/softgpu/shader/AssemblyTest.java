package dev.vkreel.softgpu.shader;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.spirv.Editor;
import dev.vkreel.spirv.Instruction;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.Capability;
import dev.vkreel.spirv.grammar.Decoration;
import dev.vkreel.spirv.grammar.ExecutionMode;
import dev.vkreel.spirv.grammar.FPRoundingMode;
import dev.vkreel.spirv.grammar.Op;
import dev.vkreel.testing.Shaders;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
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
            %%4 = OpConstant %%uint 4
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
    @Covers({"shaderIntegerDotProduct", "maintenance4"})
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
    @Covers("variablePointersStorageBuffer")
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

    private static void assertEachWord(Compute compute, IntBinaryOperator expected) {
        int[] words = Compute.randomWords(400);
        assertThat(compute.onSoft())
                .isEqualTo(IntStream.range(0, 256)
                        .map(i -> expected.applyAsInt(i, words[i]))
                        .toArray());
    }

    @Test
    @Covers({"shaderSubgroupRotate", "shaderSubgroupRotateClustered", "shaderExpectAssume"})
    void lanesRotateWithinASubgroupOrACluster() {
        int[] words = Compute.randomWords(400);
        assertEachWord(assemble("""
                OpCapability GroupNonUniform OpCapability GroupNonUniformRotateKHR OpCapability ExpectAssumeKHR
                OpExtension "SPV_KHR_subgroup_rotate" OpExtension "SPV_KHR_expect_assume\"""", """
                %small = OpULessThan %bool %i %j
                OpAssumeTrueKHR %small
                %hinted = OpExpectKHR %uint %a %20
                %whole = OpGroupNonUniformRotateKHR %uint %3 %hinted %3
                %part = OpGroupNonUniformRotateKHR %uint %3 %a %1 %4
                %result = OpISub %uint %whole %part
                """), (i, _) -> words[(i & -8) + (i + 3) % 8] - words[(i & -4) + (i + 1) % 4]);
    }

    @Test
    @Covers("variablePointers")
    void aPointerChoosesBetweenTwoSharedVariables() {
        byte[] spirv = Shaders.assemble(
                "vulkan1.3",
                MODULE.formatted("OpCapability VariablePointers", """
                %own = OpBitwiseAnd %uint %i %63
                %odd = OpULessThan %bool %a %b
                %inLeft = OpAccessChain %sharedWord %left %own
                %inRight = OpAccessChain %sharedWord %right %own
                OpStore %inLeft %0
                %chosen = OpSelect %sharedWord %odd %inLeft %inRight
                OpStore %chosen %a
                %result = OpLoad %uint %inLeft
                """)
                        .replace("%id %input", "%id %left %right %input")
                        .replace("%main = OpFunction", """
                %63 = OpConstant %uint 63
                %row = OpTypeArray %uint %64
                %sharedRow = OpTypePointer Workgroup %row
                %sharedWord = OpTypePointer Workgroup %uint
                %left = OpVariable %sharedRow Workgroup
                %right = OpVariable %sharedRow Workgroup
                %main = OpFunction"""));
        Shaders.assertValid("vulkan1.3", spirv);
        int[] words = Compute.randomWords(400);
        assertEachWord(
                Compute.of(spirv, 4, words, 256),
                (i, word) -> Integer.compareUnsigned(word, words[i + 64]) < 0 ? word : 0);
    }

    /** With a default of no fast-math flags, even extended instructions must keep infinities, NaNs and the sign of zero. */
    @Test
    @Covers("shaderFloatControls2")
    void noFastMathKeepsSpecialValues() {
        SpirvModule module = SpirvModule.parse(Compute.glsl("""
                layout(binding = 0) buffer Input { float zero, negativeZero, infinity; };
                layout(binding = 1) buffer Output { float r[]; };
                void main() {
                    r[0] = infinity * zero; r[1] = negativeZero + 0.0; r[2] = negativeZero * 1.0; r[3] = sqrt(negativeZero);
                    r[4] = exp(infinity); r[5] = exp2(-infinity); r[6] = log(zero); r[7] = log2(infinity); r[8] = inversesqrt(zero);
                    r[9] = trunc(negativeZero); r[10] = sin(infinity); r[11] = tanh(infinity); r[12] = floor(-infinity); r[13] = exp(infinity - infinity);
                }"""));
        Editor editor = module.edit();
        int type = editor.type(Op.TypeFloat, Float.SIZE);
        int none = editor.uintConstant(0);
        editor.rewriteHead(at -> at.opcode() != Op.ExecutionMode
                ? List.of(at)
                : List.of(
                        at,
                        Instruction.of(
                                Op.ExecutionModeId, at.operand(0), ExecutionMode.FPFastMathDefault, type, none)));
        editor.capability(Capability.FloatControls2);
        editor.extension("SPV_KHR_float_controls2");
        float infinity = Float.POSITIVE_INFINITY;
        int[] given = MemorySegment.ofArray(new float[] {0, -0f, infinity}).toArray(ValueLayout.JAVA_INT);
        assertThat(MemorySegment.ofArray(Compute.of(editor.build().toBytes(), 1, given, 14)
                                .onSoft())
                        .toArray(ValueLayout.JAVA_FLOAT))
                .isEqualTo(new float[] {
                    Float.NaN, 0, -0f, -0f, infinity, 0, -infinity, infinity, infinity, -0f, Float.NaN, 1, -infinity,
                    Float.NaN
                });
    }

    @Test
    void theAnnotationsOfHlslCompilersAreSkipped() {
        byte[] spirv = Shaders.assemble(
                "vulkan1.3",
                MODULE.formatted(
                                "OpExtension \"SPV_GOOGLE_hlsl_functionality1\" OpExtension \"SPV_GOOGLE_user_type\"",
                                "%result = OpNot %uint %a")
                        .replace(
                                "OpDecorate %block Block",
                                "OpDecorate %block Block OpDecorateString %id UserSemantic \"SV_DispatchThreadID\""
                                        + " OpDecorateString %input UserTypeGOOGLE \"rwbyteaddressbuffer\" OpDecorateId %input CounterBuffer %output"));
        assertEachWord(Compute.of(spirv, 4, Compute.randomWords(400), 256), (_, word) -> ~word);
    }
}
