package dev.vkreel.capture.recorder;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.codec.Encoder;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Longs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Records a made-up program, so that the build can cache the classes and profiles that a capture needs. */
public final class Rehearsal {
    private static final int DRAWS = 100_000;

    /** All zeros are a valid form of every call. */
    private static final byte[] ZEROS = new byte[256];

    private final Encoder out = new Encoder();

    private Rehearsal() {}

    public static void main(String[] args) throws IOException, ClassNotFoundException {
        for (String struct : Structs.names()) Class.forName(Structs.class.getPackageName() + "." + struct);
        Path memory = Files.createTempFile("vkreel", ".ring");
        Path trace = Files.createTempFile("vkreel", ".reel");
        try {
            Ring.imitate(memory, new Rehearsal().messages());
            Recorder.record(new Ring(memory), trace, "rehearsal");
        } finally {
            Files.delete(memory);
            Files.delete(trace);
        }
    }

    private byte[] messages() {
        long handle = 0x7f00_0000_0000L;
        call(CreateInstance.ZERO.withPInstance(handle));
        call(CreateDevice.ZERO
                .withPDevice(handle)
                .withPCreateInfo(VkDeviceCreateInfo.ZERO.withPEnabledFeatures(VkPhysicalDeviceFeatures.ZERO)));
        call(AllocateCommandBuffers.ZERO.withDevice(handle).withPCommandBuffers(Longs.of(handle)));
        call(CreateShaderModule.ZERO.withPCreateInfo(VkShaderModuleCreateInfo.ZERO.withPCode(Bytes.zeros(1 << 16))));
        message(Message.DEVICE_SEEN, () -> {
            out.u64(handle);
            new DeviceDescription(
                            VkPhysicalDeviceProperties2.ZERO,
                            VkPhysicalDeviceFeatures2.ZERO,
                            VkPhysicalDeviceMemoryProperties.ZERO,
                            List.of(),
                            List.of(),
                            Map.of(VK_FORMAT_R8_UNORM, VkFormatProperties3.ZERO))
                    .write(out);
        });
        message(Message.SCREENSHOT, () -> {
            for (long number : new long[] {handle, handle, VK_FORMAT_B8G8R8A8_UNORM, 1, 1}) out.u64(number);
            out.bytes(Bytes.zeros(Integer.BYTES));
        });
        for (Command command : Command.values()) {
            message(Message.INPUTS, () -> {
                out.u32(0);
                out.u32(command.id());
            });
            message(Message.OUTPUTS, () -> out.raw(ZEROS, 0, ZEROS.length));
        }
        for (int draw = 0; draw < DRAWS; draw++) {
            call(CmdPushConstants.ZERO.withCommandBuffer(handle).withPValues(Bytes.zeros(16)));
            call(new CmdDraw(handle, 3, 1, draw, 0));
        }
        return out.toArray();
    }

    private void call(Call call) {
        message(Message.CALL, () -> {
            out.u32(0);
            out.u32(call.command().id());
            call.write(out);
        });
    }

    private void message(Message kind, Runnable content) {
        out.fixed32(0);
        int start = out.size();
        out.u32(kind.number());
        content.run();
        out.patch32(start - Integer.BYTES, out.size() - start);
    }
}
