package dev.vkreel.analyzer;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.trace.Event;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.profile.Target;
import dev.vkreel.vulkan.profile.Targets;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.Members;
import dev.vkreel.vulkan.value.Bytes;
import dev.vkreel.vulkan.value.Ints;
import dev.vkreel.vulkan.value.Longs;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;

/** Builds a small trace in memory: one device, with a command buffer that is being recorded. */
public final class Story {
    public static final long PHYSICAL_DEVICE = 2;
    public static final long DEVICE = 3;
    public static final long QUEUE = 4;
    public static final long COMMANDS = 6;
    private static final long POOL = 5;

    public static final VkImageCreateInfo IMAGE = VkImageCreateInfo.ZERO
            .withImageType(VK_IMAGE_TYPE_2D)
            .withFormat(VK_FORMAT_R8G8B8A8_UNORM)
            .withExtent(new VkExtent3D(4, 4, 1))
            .withMipLevels(1)
            .withArrayLayers(1)
            .withSamples(VK_SAMPLE_COUNT_1_BIT)
            .withUsage(VK_IMAGE_USAGE_SAMPLED_BIT);
    public static final VkPipelineRasterizationStateCreateInfo RASTER =
            VkPipelineRasterizationStateCreateInfo.ZERO.withLineWidth(1);

    private final List<Event> events = new ArrayList<>();
    private long nextId = 100;

    /** On a device that has no description, at Vulkan 1.2. */
    public Story(String... features) {
        this(VK_API_VERSION_1_2, null, enabling(features));
    }

    public Story(int apiVersion, DeviceDescription description, VkDeviceCreateInfo info) {
        call(new CreateInstance(
                VkInstanceCreateInfo.ZERO.withPApplicationInfo(VkApplicationInfo.ZERO.withApiVersion(apiVersion)),
                1,
                VK_SUCCESS));
        call(new EnumeratePhysicalDevices(1, 1, Longs.of(PHYSICAL_DEVICE), VK_SUCCESS));
        if (description != null) events.add(new Event.DeviceSeen(PHYSICAL_DEVICE, description));
        call(new CreateDevice(PHYSICAL_DEVICE, info, DEVICE, VK_SUCCESS));
        call(new GetDeviceQueue(DEVICE, 0, 0, QUEUE));
        call(new CreateCommandPool(DEVICE, VkCommandPoolCreateInfo.ZERO, POOL, VK_SUCCESS));
        begin(COMMANDS, VK_COMMAND_BUFFER_LEVEL_PRIMARY, VkCommandBufferBeginInfo.ZERO);
    }

    public static VkDeviceCreateInfo enabling(String... features) {
        VkDeviceCreateInfo info = VkDeviceCreateInfo.ZERO;
        for (String feature : features) info = Features.with(info, Feature.named(feature), VK_API_VERSION_1_2);
        return info;
    }

    /** A device with these features, the extensions that they need, and the least limits and formats of its version. */
    public static DeviceDescription device(int apiVersion, String... features) {
        Target least = target("vulkan-" + ApiVersion.text(apiVersion));
        VkDeviceCreateInfo info = enabling(Stream.concat(
                        least.features().stream()
                                .filter(each -> each.coreVersion() != 0)
                                .map(Feature::name),
                        Stream.of(features))
                .toArray(String[]::new));
        return new DeviceDescription(
                new VkPhysicalDeviceProperties2(
                        Chain.EMPTY,
                        VkPhysicalDeviceProperties.ZERO
                                .withDeviceName("Test GPU")
                                .withApiVersion(apiVersion)
                                .withLimits(least.limits())),
                new VkPhysicalDeviceFeatures2(info.pNext(), info.pEnabledFeatures()),
                new VkPhysicalDeviceMemoryProperties(
                        List.of(
                                new VkMemoryType(0, 0),
                                new VkMemoryType(VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD, 0)),
                        List.of()),
                List.of(),
                info.ppEnabledExtensionNames().stream()
                        .map(name -> new VkExtensionProperties(name, 1))
                        .toList(),
                least.formats());
    }

    public static Target target(String name) {
        return Targets.resolve(name, Assertions::fail).getFirst();
    }

    public Trace trace() {
        return Trace.of(events);
    }

    public Needs needs() {
        return Scanner.scan(trace()).getFirst();
    }

    /** The index that the next call will have. */
    public long nextCall() {
        return events.stream().filter(Event.Called.class::isInstance).count();
    }

    public Story call(Call call) {
        events.add(Event.Called.of(call));
        return this;
    }

    /** A call on the command buffer or the device, whichever it takes. */
    public Story on(Call call) {
        String first = Members.of(call.getClass()).getFirst().name();
        return call(
                with(call, first, first.equals("commandBuffer") ? COMMANDS : first.equals("queue") ? QUEUE : DEVICE));
    }

    private static Call with(Call call, String member, long value) {
        return copy(call.getClass(), call, Map.of(member, value));
    }

    private static <C extends Call> C copy(Class<C> type, Call call, Map<String, Long> values) {
        return Members.with(type, type.cast(call), values);
    }

    public long make(LongFunction<Call> creation) {
        long id = nextId++;
        call(creation.apply(id));
        return id;
    }

    public long image(VkImageCreateInfo info) {
        return make(id -> new CreateImage(DEVICE, info, id, VK_SUCCESS));
    }

    public long view(VkImageCreateInfo image, UnaryOperator<VkImageViewCreateInfo> change) {
        VkImageViewCreateInfo info = VkImageViewCreateInfo.ZERO
                .withImage(image(image))
                .withViewType(VK_IMAGE_VIEW_TYPE_2D)
                .withFormat(image.format())
                .withSubresourceRange(VkImageSubresourceRange.ZERO.withAspectMask(VK_IMAGE_ASPECT_COLOR_BIT));
        return make(id -> new CreateImageView(DEVICE, change.apply(info), id, VK_SUCCESS));
    }

    public long sampler(VkSamplerCreateInfo info) {
        return make(id -> new CreateSampler(DEVICE, info, id, VK_SUCCESS));
    }

    public long memory(VkMemoryAllocateInfo info) {
        return make(id -> new AllocateMemory(DEVICE, info, id, VK_SUCCESS));
    }

    public long buffer(VkBufferCreateInfo info) {
        return make(id -> new CreateBuffer(DEVICE, info, id, VK_SUCCESS));
    }

    /** A buffer, at an offset in its memory, that the host has filled. */
    public long buffer(int usage, int... words) {
        long memory = memory(VkMemoryAllocateInfo.ZERO);
        long buffer = buffer(VkBufferCreateInfo.ZERO.withUsage(usage).withSize(4L * words.length));
        call(new BindBufferMemory(DEVICE, buffer, memory, 4088, VK_SUCCESS));
        events.add(new Event.MemoryWrite(memory, 4088, bytes(words)));
        return buffer;
    }

    public static Bytes bytes(int... words) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * words.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asIntBuffer().put(words);
        return Bytes.wrap(bytes.array());
    }

    public long queries(int type) {
        return make(id -> new CreateQueryPool(DEVICE, VkQueryPoolCreateInfo.ZERO.withQueryType(type), id, VK_SUCCESS));
    }

    public long setLayout(VkDescriptorSetLayoutCreateInfo info) {
        return make(id -> new CreateDescriptorSetLayout(DEVICE, info, id, VK_SUCCESS));
    }

    public long layout(VkPipelineLayoutCreateInfo info) {
        return make(id -> new CreatePipelineLayout(DEVICE, info, id, VK_SUCCESS));
    }

    public Story write(int type, UnaryOperator<VkWriteDescriptorSet> change) {
        return call(new UpdateDescriptorSets(
                DEVICE,
                List.of(change.apply(
                        VkWriteDescriptorSet.ZERO.withDescriptorType(type).withDescriptorCount(1))),
                List.of()));
    }

    /** Of one subpass, with a colour and a depth attachment or with none. */
    public long renderPass(boolean attachments, Chained... chained) {
        VkSubpassDescription subpass = !attachments
                ? VkSubpassDescription.ZERO
                : VkSubpassDescription.ZERO
                        .withPColorAttachments(List.of(new VkAttachmentReference(0, VK_IMAGE_LAYOUT_GENERAL)))
                        .withPDepthStencilAttachment(new VkAttachmentReference(1, VK_IMAGE_LAYOUT_GENERAL));
        VkRenderPassCreateInfo info = VkRenderPassCreateInfo.ZERO
                .withPNext(Chain.of(chained))
                .withPSubpasses(List.of(subpass))
                .withPAttachments(List.of(
                        VkAttachmentDescription.ZERO.withFormat(VK_FORMAT_R32_SFLOAT),
                        VkAttachmentDescription.ZERO.withFormat(VK_FORMAT_D16_UNORM)));
        return make(id -> new CreateRenderPass(DEVICE, info, id, VK_SUCCESS));
    }

    /** Changes a pipeline that draws triangles and needs nothing. */
    public long pipeline(UnaryOperator<VkGraphicsPipelineCreateInfo> change) {
        VkGraphicsPipelineCreateInfo info = change.apply(VkGraphicsPipelineCreateInfo.ZERO
                .withRenderPass(renderPass(true))
                .withPRasterizationState(RASTER)
                .withPInputAssemblyState(
                        VkPipelineInputAssemblyStateCreateInfo.ZERO.withTopology(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST)));
        return make(id -> new CreateGraphicsPipelines(DEVICE, 0, List.of(info), Longs.of(id), VK_SUCCESS));
    }

    public static VkPipelineDynamicStateCreateInfo dynamic(int... states) {
        return VkPipelineDynamicStateCreateInfo.ZERO.withPDynamicStates(Ints.of(states));
    }

    public long module(Bytes code) {
        return make(
                id -> new CreateShaderModule(DEVICE, VkShaderModuleCreateInfo.ZERO.withPCode(code), id, VK_SUCCESS));
    }

    public VkPipelineShaderStageCreateInfo stage(int kind, byte[] code) {
        return VkPipelineShaderStageCreateInfo.ZERO
                .withStage(kind)
                .withPName("main")
                .withModule(module(Bytes.wrap(code)));
    }

    public long compute(VkPipelineShaderStageCreateInfo stage) {
        return make(id -> new CreateComputePipelines(
                DEVICE, 0, List.of(VkComputePipelineCreateInfo.ZERO.withStage(stage)), Longs.of(id), VK_SUCCESS));
    }

    public Story bind(long pipeline) {
        return call(new CmdBindPipeline(COMMANDS, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline));
    }

    public Story draw() {
        return call(new CmdDraw(COMMANDS, 3, 1, 0, 0));
    }

    public Story barrier(int stages, VkImageMemoryBarrier... images) {
        return on(CmdPipelineBarrier.ZERO
                .withSrcStageMask(stages)
                .withDstStageMask(VK_PIPELINE_STAGE_TRANSFER_BIT)
                .withPImageMemoryBarriers(List.of(images)));
    }

    public long begin(int level, VkCommandBufferBeginInfo info) {
        long id = nextId++;
        begin(id, level, info);
        return id;
    }

    private void begin(long id, int level, VkCommandBufferBeginInfo info) {
        call(new AllocateCommandBuffers(
                DEVICE, new VkCommandBufferAllocateInfo(Chain.EMPTY, POOL, level, 1), Longs.of(id), VK_SUCCESS));
        call(new BeginCommandBuffer(id, info, VK_SUCCESS));
    }

    public Story submit() {
        return call(new QueueSubmit(
                QUEUE, List.of(VkSubmitInfo.ZERO.withPCommandBuffers(Longs.of(COMMANDS))), 0, VK_SUCCESS));
    }
}
