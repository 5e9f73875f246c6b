package dev.vkreel.softgpu;

import dev.vkreel.softgpu.command.CommandBuffer;
import dev.vkreel.softgpu.command.Device;
import dev.vkreel.softgpu.command.Failures;
import dev.vkreel.softgpu.device.Calls;
import dev.vkreel.softgpu.device.Capabilities;
import dev.vkreel.softgpu.device.HostImageCalls;
import dev.vkreel.softgpu.device.PhysicalDeviceCalls;
import dev.vkreel.softgpu.device.PipelineCalls;
import dev.vkreel.softgpu.device.QueueCalls;
import dev.vkreel.softgpu.device.ResourceCalls;
import dev.vkreel.softgpu.inspect.Inspector;
import dev.vkreel.softgpu.inspect.Witness;
import dev.vkreel.softgpu.object.AddressSpace;
import dev.vkreel.softgpu.object.Memory;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.raster.Renderer;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.softgpu.work.Workers;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.Backend;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.device.InvalidCall;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A Vulkan device in pure Java. A submission runs before {@code vkQueueSubmit} returns, unless it waits for a signal
 * that has not come yet; then it runs within the call that gives the signal. Results do not depend on the thread count.
 */
public final class SoftGpu implements Backend {
    public static final String NAME = "soft";

    /** The environment variable that sets the number of threads. The default is one for each processor. */
    public static final String THREADS_VARIABLE = "VKREEL_SOFT_THREADS";

    private final ObjectTable objects = new ObjectTable();
    private final HostImageCalls hostImages = new HostImageCalls(objects, new PhysicalDeviceCalls(objects));
    private final Workers workers;
    private final Calls calls;
    private final @Nullable Inspector inspector;

    public SoftGpu() {
        this(Duration.ZERO);
    }

    /** Work that one call sets off and that outlasts the timeout is a {@link DeviceFault}. Zero is no limit. */
    public SoftGpu(Duration timeout) {
        this(defaultThreads(), timeout);
    }

    public SoftGpu(int threads, Duration timeout) {
        this(threads, timeout, null);
    }

    /** A device that tells a witness what only execution shows. It checks every access, and so is slower. */
    public static SoftGpu inspected(Duration timeout, Witness witness) {
        return new SoftGpu(defaultThreads(), timeout, witness);
    }

    private SoftGpu(int threads, Duration timeout, @Nullable Witness witness) {
        workers = new Workers(threads, timeout);
        AddressSpace addresses = new AddressSpace();
        Counters counters = new Counters(threads);
        inspector = witness == null ? null : new Inspector(witness, addresses);
        Device device = new Device(objects, addresses, workers, counters, new Renderer(workers, counters), inspector);
        calls = new QueueCalls(device, new PipelineCalls(device, new ResourceCalls(device, hostImages)));
    }

    @Override
    public DeviceDescription description() {
        return Capabilities.description();
    }

    @Override
    @SuppressWarnings("unchecked") // An answer is a copy of its call.
    public <C extends Call> C execute(C call) {
        try {
            if (call instanceof Cmd cmd) {
                CommandBuffer buffer = objects.get(cmd.commandBuffer(), CommandBuffer.class);
                buffer.record(cmd, objects);
                if (inspector != null) buffer.number(inspector.call());
                return call;
            }
            return (C) calls.run(call);
        } catch (RuntimeException e) {
            throw Failures.translate("", e);
        }
    }

    @Override
    public MemorySegment mapping(long memory) {
        return objects.get(memory, Memory.class).mapping();
    }

    @Override
    public MemorySegment download() {
        return hostImages.download();
    }

    @Override
    public void close() {
        workers.close();
        objects.clear();
    }

    private static int defaultThreads() {
        String text = System.getenv(THREADS_VARIABLE);
        if (text == null || text.isEmpty()) return Runtime.getRuntime().availableProcessors();
        if (!text.matches("[1-9][0-9]{0,2}"))
            throw new InvalidCall(THREADS_VARIABLE + " must be a number from 1 to 999");
        return Integer.parseInt(text);
    }
}
