package dev.vkreel.cli;

import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.TraceWriter;
import dev.vkreel.vulkan.call.CmdDraw;
import dev.vkreel.vulkan.call.CreateDevice;
import dev.vkreel.vulkan.call.CreateGraphicsPipelines;
import dev.vkreel.vulkan.call.CreateImage;
import dev.vkreel.vulkan.struct.VkGraphicsPipelineCreateInfo;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs the commands once at build time, so that the JVM can cache the classes that they load. */
public final class Rehearsal {
    private Rehearsal() {}

    public static void main(String[] arguments) throws IOException {
        Path file = Files.createTempFile("vkreel", ".reel");
        try (TraceWriter writer = TraceWriter.create(file, "rehearsal")) {
            writer.write(Event.Called.of(CmdDraw.ZERO));
            try (SoftGpu device = new SoftGpu()) {
                writer.write(new Event.DeviceSeen(1, device.description()));
            }
            writer.write(Event.Called.of(CreateDevice.ZERO.withPhysicalDevice(1).withPDevice(2)));
            writer.write(Event.Called.of(CreateImage.ZERO.withDevice(2).withPImage(3)));
            writer.write(Event.Called.of(CreateGraphicsPipelines.ZERO
                    .withDevice(2)
                    .withPCreateInfos(List.of(VkGraphicsPipelineCreateInfo.ZERO))));
            writer.finish();
        }
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        Main.run(nowhere, nowhere, "info", file.toString());
        Main.run(nowhere, nowhere, "dump", "--json", file.toString());
        Main.run(nowhere, nowhere, "analyze", file.toString(), "--target", "vulkan-1.3");
        Files.delete(file);
    }
}
