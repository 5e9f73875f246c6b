package piglit;

import dev.vkreel.replay.Observer;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.trace.Event;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.format.TexelCodec;
import dev.vkreel.vulkan.struct.*;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns the pictures and readbacks of a replay into results, named alike on every device. */
final class Collector implements Observer {
    private final String trace;
    private final Consumer<Result> results;

    /** Of each image, and of the image that was last copied into each buffer. */
    private final Map<Long, Format> formats = new HashMap<>();

    private long call;
    private int readbacks;

    Collector(String trace, Consumer<Result> results) {
        this.trace = trace;
        this.results = results;
    }

    @Override
    public void call(Event.Called called) {
        call = called.index();
        switch (called.call()) {
            case CreateImage create ->
                formats.put(create.pImage(), Format.of(create.pCreateInfo().format()));
            case CmdCopyImageToBuffer copy ->
                copied(copy.srcImage(), copy.pRegions().getFirst().imageSubresource(), copy.dstBuffer());
            case CmdCopyImageToBuffer2 copy -> {
                VkCopyImageToBufferInfo2 info = copy.pCopyImageToBufferInfo();
                copied(info.srcImage(), info.pRegions().getFirst().imageSubresource(), info.dstBuffer());
            }
            case CmdCopyBuffer copy -> formats.remove(copy.dstBuffer());
            default -> {}
        }
    }

    @Override
    public void picture(Picture picture) {
        String name = trace + ": " + picture.name() + " at call " + picture.call();
        results.accept(Result.of(
                name, Result.Kind.PICTURE, 0, picture.width(), picture.rgba().toArray()));
    }

    @Override
    public void readback(Event.Readback readback, Supplier<byte @Nullable []> rows) {
        String name = trace + ": result " + ++readbacks + " after call " + call;
        byte[] bytes = rows.get();
        if (bytes == null) return;
        Format format = formats.get(readback.resource());
        if (format == null || !TexelCodec.supports(format) || readback.rowBytes() % format.blockSize() != 0)
            results.accept(Result.of(name, Result.Kind.WORDS, 0, 0, bytes));
        else results.accept(Result.of(name + " (" + format.name() + ")", Result.Kind.TEXELS, format.value(), 0, bytes));
    }

    private void copied(long image, VkImageSubresourceLayers layers, long buffer) {
        Format format = formats.get(image);
        if (format == null) formats.remove(buffer);
        else formats.put(buffer, format.aspect(layers.aspectMask()));
    }
}
