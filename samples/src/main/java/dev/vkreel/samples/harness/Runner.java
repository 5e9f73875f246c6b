package dev.vkreel.samples.harness;

import static org.lwjgl.vulkan.VK13.*;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.function.Consumer;
import javax.imageio.ImageIO;
import org.jspecify.annotations.Nullable;
import org.lwjgl.system.MemoryStack;
import org.lwjgl.vulkan.*;

/** Runs one sample, from its own instance to its last frame. */
public final class Runner {
    private static final int STACK_BYTES = 1 << 20;

    private final String name;
    private final Sample sample;
    private final Settings settings;
    private final MemoryStack stack = MemoryStack.create(STACK_BYTES);

    public Runner(String name, Sample sample, Settings settings) {
        this.name = name;
        this.sample = sample;
        this.settings = settings;
    }

    /** Saves the last frame as a PNG file, if one is given and there is no window. */
    public void run(@Nullable Path png, Consumer<String> validationErrors) throws IOException {
        try (var instance = new Instance(stack, name, sample.needs().apiVersion(), settings, validationErrors)) {
            var adapter = new Adapter(stack, instance.device(settings.device()));
            Needs needs = sample.needs(adapter);
            if (settings.window()) {
                needs = needs.extension(KHRSwapchain.VK_KHR_SWAPCHAIN_EXTENSION_NAME);
            }
            try (var gpu = new Gpu(stack, adapter, needs, sample.size(), settings)) {
                Sample.Frame frame = sample.prepare(gpu);
                if (settings.window()) {
                    present(gpu, instance, frame);
                } else {
                    Buffer pixels = readBack(gpu, frame);
                    if (png != null) {
                        save(pixels, png);
                    }
                }
            }
        }
    }

    private int frames(int usual) {
        if (settings.frames() > 0) {
            return settings.frames();
        }
        return sample instanceof Load load ? load.frames(settings.scale()) : usual;
    }

    private void present(Gpu gpu, Instance instance, Sample.Frame frame) {
        try (var window = new Window(gpu, instance.handle(), name)) {
            for (int i = 0; i < frames(Integer.MAX_VALUE) && window.isOpen(); i++) {
                stack.push();
                window.show(draw(gpu, frame, i));
                stack.pop();
            }
        }
    }

    private Buffer readBack(Gpu gpu, Sample.Frame frame) {
        Image picture = gpu.picture();
        Buffer pixels = Buffer.create(
                gpu, VK_BUFFER_USAGE_TRANSFER_DST_BIT, picture.width() * picture.height() * Integer.BYTES);
        Consumer<VkCommandBuffer> copy = commands -> {
            vkCmdCopyImageToBuffer(commands, picture.handle(), picture.home(), pixels.handle(), picture.region(0));
            gpu.barrier(commands);
        };
        int count = frames(1);
        for (int i = 0; i < count; i++) {
            stack.push();
            Consumer<VkCommandBuffer> draw = draw(gpu, frame, i);
            gpu.run(sample instanceof Load && i < count - 1 ? draw : draw.andThen(copy));
            stack.pop();
        }
        return pixels;
    }

    private static Consumer<VkCommandBuffer> draw(Gpu gpu, Sample.Frame frame, int number) {
        return commands -> {
            frame.record(commands, number);
            gpu.barrier(commands);
        };
    }

    private void save(Buffer pixels, Path png) throws IOException {
        Sample.Size size = sample.size();
        byte[] rgba = new byte[pixels.bytes().capacity()];
        pixels.bytes().get(0, rgba);
        var image = new BufferedImage(size.width(), size.height(), BufferedImage.TYPE_4BYTE_ABGR);
        image.getRaster().setDataElements(0, 0, size.width(), size.height(), rgba);
        Files.createDirectories(Objects.requireNonNull(png.toAbsolutePath().getParent()));
        Path partial = png.resolveSibling(png.getFileName() + ".part");
        try {
            try (var out = Files.newOutputStream(partial)) {
                ImageIO.write(image, "png", out);
            }
            Files.move(partial, png, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }
}
