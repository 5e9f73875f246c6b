package dev.vkreel.softgpu.device;

import static dev.vkreel.softgpu.harness.Gpu.DEVICE;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.softgpu.harness.Buffer;
import dev.vkreel.softgpu.harness.Gpu;
import dev.vkreel.softgpu.harness.Pipeline;
import dev.vkreel.softgpu.harness.Scene;
import dev.vkreel.softgpu.harness.Vertices;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.call.CmdDraw;
import dev.vkreel.vulkan.call.CreateBuffer;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.device.DeviceFault;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.struct.Chain;
import dev.vkreel.vulkan.struct.VkDeviceCreateInfo;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What soft does with calls that it cannot run. */
class GuardTest {
    private final Gpu gpu = new Gpu(new SoftGpu(2, Duration.ofMillis(1500)));

    @Test
    void whatItLacksIsRefusedByName() {
        var info = VkDeviceCreateInfo.ZERO
                .withPpEnabledExtensionNames(List.of("VK_EXT_mesh_shader"))
                .withPNext(Chain.of(new VkPhysicalDeviceProtectedMemoryFeatures(true)));

        assertThatThrownBy(() -> gpu.call(CreateDevice.ZERO.withPCreateInfo(info)))
                .isInstanceOf(Refusal.class)
                .hasMessageContainingAll("VK_EXT_mesh_shader", "protectedMemory");
        assertThatThrownBy(() -> gpu.run(CmdDrawMeshTasksEXT.ZERO))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("vkCmdDrawMeshTasksEXT");
        assertThatThrownBy(() -> gpu.call(CreateShadersEXT.ZERO))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("vkCreateShadersEXT");
    }

    @Test
    void anInvalidCommandIsNamedWithItsCause() {
        Buffer buffer = gpu.buffer(16);

        assertThatThrownBy(() ->
                        gpu.run(new CmdCopyBuffer(0, buffer.id(), buffer.id(), List.of(new VkBufferCopy(0, 12, 8)))))
                .isInstanceOf(InvalidCall.class)
                .hasMessageContainingAll("vkCmdCopyBuffer", "outside the buffer's 16 bytes");
        assertThatThrownBy(() -> gpu.run(new CmdFillBuffer(0, 77, 0, 4, 0)))
                .isInstanceOf(InvalidCall.class)
                .hasMessageContainingAll("vkCmdFillBuffer", "77 is no live Buffer");
        assertThatThrownBy(() -> gpu.run(new CmdDraw(0, 3, 1, 0, 0)))
                .isInstanceOf(InvalidCall.class)
                .hasMessageContainingAll("vkCmdDraw", "no render pass");
        assertThatThrownBy(() -> gpu.dispatch(new byte[20], 1, 1, 1))
                .isInstanceOf(InvalidCall.class)
                .hasMessageContaining("malformed");
    }

    @Test
    void freedMemoryIsNeverTouched() {
        long buffer = gpu.create(id -> new CreateBuffer(DEVICE, VkBufferCreateInfo.ZERO.withSize(64), id, 0));
        long memory =
                gpu.create(id -> new AllocateMemory(DEVICE, VkMemoryAllocateInfo.ZERO.withAllocationSize(64), id, 0));
        gpu.call(new BindBufferMemory(DEVICE, buffer, memory, 0, 0));
        gpu.call(new FreeMemory(DEVICE, memory));

        assertThatThrownBy(() -> gpu.run(new CmdFillBuffer(0, buffer, 0, 64, 1)))
                .isInstanceOf(InvalidCall.class)
                .hasMessageContaining("freed");
    }

    @Test
    void anEndlessShaderEndsAtTheTimeoutAndTheDeviceDrawsAgain() {
        Pipeline endless = new Pipeline()
                .edit("frag", "result = color;", "result = color; while (result.a > 0) result.a = result.a * 0.5 + 1;");

        assertThatThrownBy(() -> new Scene(gpu).draw(endless, Vertices.cover()).render())
                .isInstanceOf(DeviceFault.class)
                .hasMessageContaining("1.5 s");

        assertThat(new Scene(gpu)
                        .draw(new Pipeline(), Vertices.cover())
                        .color(0)
                        .get(0, 0, 2))
                .isZero();
    }

    @Test
    void wildVerticesIndicesAndAreasStayInsideTheAttachments() {
        float[] wild = {
            Float.NaN, Float.POSITIVE_INFINITY, Float.NEGATIVE_INFINITY, 0, -0f, 1e38f, -1e38f, 1e-40f, 1, -1, 0.5f
        };
        Random random = new Random(11);
        float[] vertices = new float[900 * Vertices.FLOATS];
        for (int i = 0; i < vertices.length; i++)
            vertices[i] = random.nextInt(3) == 0 ? wild[random.nextInt(wild.length)] : random.nextFloat();
        VkRect2D everywhere = new VkRect2D(new VkOffset2D(-100, -100), new VkExtent2D(-1, -1));
        for (int topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
                topology <= VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
                topology++) {
            Pipeline pipeline = new Pipeline()
                    .topology(topology, false)
                    .depth(VK_COMPARE_OP_ALWAYS)
                    .edit("vert", "Size = 1", "Size = tint.r")
                    .edit("frag", "= color", "= vec4(1)")
                    .viewport(state -> state.withPViewports(List.of(new VkViewport(-50, -50, 200, 200, 0, 1)))
                            .withPScissors(List.of(everywhere)));
            Scene scene = new Scene(Gpu.soft())
                    .size(67, 33)
                    .depth(VK_FORMAT_D16_UNORM, 1)
                    .draw(pipeline, vertices)
                    .add(
                            new CmdBindIndexBuffer(
                                    0,
                                    Gpu.soft().buffer(random.ints(30).toArray()).id(),
                                    0,
                                    VK_INDEX_TYPE_UINT32),
                            new CmdDrawIndexed(0, 300, 1, 0, -7, 0));

            assertThat(scene.color(0).bytes()).contains(0xFF);
        }
    }
}
