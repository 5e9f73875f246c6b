package dev.vkreel.softgpu.shader;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Compare;
import dev.vkreel.softgpu.harness.Covers;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.List;
import org.junit.jupiter.api.Test;

/** lavapipe has subgroups of 8, as the software GPU does. */
class SubgroupTest {
    private static Compute evaluate(String condition, String lines) {
        List<String> expressions = lines.lines().toList();
        String stores = String.join(
                "\n",
                expressions.stream()
                        .map(line -> "results[next++] = uint(" + line + ");")
                        .toList());
        return Compute.of(
                """
                layout(local_size_x = 32) in;
                void main() {
                    uint x = words[ID], next = ID * %d, self = gl_SubgroupInvocationID;
                    if (%s) { %s }
                }""".formatted(expressions.size(), condition, stores),
                5,
                Compute.randomWords(160),
                160 * expressions.size());
    }

    @Test
    @Covers("shaderSubgroupExtendedTypes")
    void votesBallotsAndArithmeticCountOnlyActiveLanes() {
        evaluate("x % 4 != 0", """
                gl_SubgroupSize + 16 * self + 256 * gl_SubgroupID + 4096 * gl_NumSubgroups
                subgroupElect()
                subgroupAll(x % 16 != 1)
                subgroupAny(x % 16 == 1)
                subgroupAllEqual(x % 16 == 1)
                subgroupBallot((x & 8) != 0).x
                subgroupInverseBallot(uvec4(0x5a, 0, 0, 0))
                subgroupBallotBitExtract(subgroupBallot(true), 3)
                subgroupBallotBitCount(subgroupBallot(true))
                subgroupBallotInclusiveBitCount(subgroupBallot(true)) + 16 * subgroupBallotExclusiveBitCount(subgroupBallot(true))
                subgroupBallotFindLSB(subgroupBallot(true)) + 16 * subgroupBallotFindMSB(subgroupBallot(true))
                gl_SubgroupEqMask.x + 256 * gl_SubgroupLtMask.x + 65536 * gl_SubgroupLeMask.x
                (gl_SubgroupGeMask.x & 255) + 256 * (gl_SubgroupGtMask.x & 255)
                subgroupBroadcastFirst(x)
                subgroupAdd(x) + subgroupInclusiveMul(x) + subgroupExclusiveAdd(x)
                subgroupMin(x) + subgroupExclusiveMax(x) + subgroupExclusiveMin(x)
                subgroupMin(int(x)) + subgroupInclusiveMax(int(x))
                subgroupAnd(x) + subgroupInclusiveOr(x) + subgroupExclusiveXor(x)
                subgroupAdd(float(x & 255)) + subgroupMax(float(x & 255))
                subgroupXor((x & 8) != 0)
                subgroupAdd(uint64_t(x)) >> 8""").assertMatches(Gpu.lavapipe());
    }

    @Test
    void theOlderExtensions() {
        evaluate("x % 4 != 0 || self == 5", """
            ballotARB((x & 8) != 0)
            gl_SubGroupLtMaskARB
            readInvocationARB(x, 5)
            readFirstInvocationARB(x)
            anyInvocationARB(x % 16 == 1)
            allInvocationsARB(x % 16 != 1)
            allInvocationsEqualARB(x % 16 == 1)""").assertMatches(Gpu.lavapipe());
    }

    @Test
    @Covers("subgroupBroadcastDynamicId")
    void shuffles() {
        evaluate("true", """
                subgroupBroadcast(x, 5)
                subgroupBroadcast(x, words[0] & 7)
                subgroupShuffle(x, x & 7)
                subgroupShuffleXor(x, 6)
                subgroupShuffleUp(x, 2) * uint(self >= 2)
                subgroupShuffleDown(x, 3) * uint(self < 5)
                subgroupShuffleXor(vec2(x & 255, self), 1).x""").assertMatches(Gpu.lavapipe());
    }

    @Test
    void quads() {
        evaluate("true", """
                subgroupQuadBroadcast(x, 2)
                subgroupQuadSwapHorizontal(x)
                subgroupQuadSwapVertical(x)
                subgroupQuadSwapDiagonal(x)""").assertMatches(Gpu.lavapipe());
    }

    /** Neither driver has clusters, so the driver computes them from shuffles. */
    @Test
    void clusters() {
        int[] expected = evaluate("true", """
                x + subgroupShuffleXor(x, 1)
                max(max(x, subgroupShuffleXor(x, 1)), max(subgroupShuffleXor(x, 2), subgroupShuffleXor(x, 3)))""").on(Gpu.lavapipe());
        Compute.assertSame(
                "clusters",
                evaluate("true", "subgroupClusteredAdd(x, 2)\nsubgroupClusteredMax(x, 4)")
                        .onSoft(),
                expected);
    }

    @Test
    @Covers({"subgroupSizeControl", "computeFullSubgroups"})
    void aPipelineAsksForFullSubgroupsOfAGivenSize() {
        byte[] spirv = Compute.glsl("""
                layout(local_size_x = 8, local_size_y = 3) in;
                layout(binding = 0) buffer Output { uint lanes[]; };
                void main() { lanes[gl_SubgroupID] = 100 * gl_SubgroupSize + subgroupAdd(1); }""");
        Compare.words(
                Compare.LAVAPIPE,
                gpu -> {
                    Buffer lanes = gpu.buffer(16);
                    Gpu.Bound bound = gpu.descriptors(lanes.storage());
                    var stage = gpu.stage(VK_SHADER_STAGE_COMPUTE_BIT, spirv)
                            .withFlags(VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT)
                            .withPNext(Chain.of(new VkPipelineShaderStageRequiredSubgroupSizeCreateInfo(8)));
                    gpu.run(
                            gpu.compute(stage, bound.layout()),
                            bound.bind(VK_PIPELINE_BIND_POINT_COMPUTE),
                            new CmdDispatch(0, 1, 1, 1));
                    return lanes.ints();
                },
                808,
                808,
                808,
                0);
    }
}
