package dev.vkreel.replay;

import static dev.vkreel.replay.Script.COLOUR;
import static dev.vkreel.replay.Script.DEVICE;
import static dev.vkreel.replay.Script.QUEUE;
import static dev.vkreel.replay.Script.TRANSFERS;
import static dev.vkreel.replay.Script.clear;
import static dev.vkreel.replay.Script.copy;
import static dev.vkreel.replay.Script.download;
import static dev.vkreel.replay.Script.imageInfo;
import static dev.vkreel.replay.Script.ints;
import static dev.vkreel.replay.Script.transition;
import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.replay.Replays.Outcome;
import dev.vkreel.replay.picture.Picture;
import dev.vkreel.testing.Shaders;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.device.InvalidCall;
import dev.vkreel.vulkan.device.Refusal;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.List;
import org.junit.jupiter.api.Test;

class MemoryTest {
    private static final int RED = 0xff0000ff;
    private static final int GREEN = 0xff00ff00;

    private final Script script = new Script();

    @Test
    void tightlyPackedBuffersKeepWhatWasWrittenBeforeAndAfterTheirBinds() {
        long memory = script.memory(64);
        script.write(memory, 0, ints(1, 2, 3, 4, 5, 6));
        long first = script.buffer(memory, 0, 12, TRANSFERS);
        long second = script.buffer(memory, 12, 12, TRANSFERS);
        long third = script.buffer(memory, 24, 12, TRANSFERS);
        long untouched = script.buffer(memory, 52, 12, TRANSFERS);
        script.write(memory, 8, ints(7, 8));
        script.run(copy(second, third, 12));

        script.expect(first, ints(1, 2, 7));
        script.expect(third, ints(8, 5, 6));
        script.expect(untouched, ints(0, 0, 0));
        Everywhere.verify(script.trace());
    }

    @Test
    void overlappingBuffersSeeWhatTheDeviceWritesThroughEither() {
        long memory = script.memory(2048);
        long inner = script.buffer(memory, 4 + 512, 8, TRANSFERS);
        long outer = script.buffer(memory, 4, 1024, TRANSFERS);
        long result = script.buffer(8);
        script.run(new CmdUpdateBuffer(0, outer, 512, ints(11, 12)), copy(inner, result, 8));

        script.expect(result, ints(11, 12));
        Everywhere.verify(script.trace());
    }

    @Test
    void anOverlapThatTheDeviceCannotAlignIsRefused() {
        long memory = script.memory(1024);
        script.buffer(memory, 0, 1024, TRANSFERS);
        script.buffer(memory, DiscreteGpu.BUFFER_ALIGNMENT / 4, 8, TRANSFERS);

        assertThatThrownBy(() -> Everywhere.onDiscreteGpu(script.trace()))
                .isInstanceOf(Refusal.class)
                .hasMessageContainingAll("vkBindBufferMemory", "overlap");
    }

    @Test
    void linearImagesAreWrittenAndReadByTheCapturesPitch() {
        long memory = script.memory(200);
        VkImageCreateInfo info =
                imageInfo(3, 2).withTiling(VK_IMAGE_TILING_LINEAR).withInitialLayout(VK_IMAGE_LAYOUT_PREINITIALIZED);
        script.write(memory, 8, ints(1, 2, 3, -1, -1, 4));
        long source = script.image(info, 20, memory, 8);
        long target = script.image(info, 28, memory, 100);
        script.write(memory, 32, ints(5, 6));
        long packed = script.buffer(24);
        var whole = new VkImageCopy(COLOUR, VkOffset3D.ZERO, COLOUR, VkOffset3D.ZERO, info.extent());
        script.run(
                transition(source, VK_IMAGE_LAYOUT_PREINITIALIZED, VK_IMAGE_LAYOUT_GENERAL),
                transition(target, VK_IMAGE_LAYOUT_PREINITIALIZED, VK_IMAGE_LAYOUT_GENERAL),
                download(source, packed, 3, 2),
                new CmdCopyImage(0, source, VK_IMAGE_LAYOUT_GENERAL, target, VK_IMAGE_LAYOUT_GENERAL, List.of(whole)));

        Bytes texels = ints(1, 2, 3, 4, 5, 6);
        script.expect(packed, texels);
        script.expect(target, texels, 2, 28);
        for (Outcome outcome : Everywhere.verify(script.trace()))
            assertThat(outcome.pictures()).extracting(Picture::rgba).containsExactly(texels, texels);
    }

    @Test
    void imagesThatOutgrowTheirPlacesKeepTheirAliasesAndSpareTheirNeighbours() {
        long memory = script.memory(64);
        VkImageCreateInfo info = imageInfo(2, 2).withFlags(VK_IMAGE_CREATE_ALIAS_BIT);
        long image = script.image(info, 8, memory, 0);
        long alias = script.image(info, 8, memory, 0);
        long neighbour = script.image(info, 8, memory, 16);
        long result = script.buffer(memory, 32, 16, TRANSFERS);
        script.run(
                transition(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                transition(alias, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                transition(neighbour, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL),
                clear(image, 1, 0, 0),
                clear(neighbour, 0, 1, 0),
                download(neighbour, result, 2, 2),
                download(alias, result, 2, 2));

        script.expect(result, ints(RED, RED, RED, RED));
        for (Outcome outcome : Everywhere.verify(script.trace())) {
            assertThat(outcome.pictures())
                    .extracting(Picture::name)
                    .containsExactly("readback-000001", "readback-000002");
            assertThat(outcome.pictures().getFirst().rgba())
                    .as("a picture that its own submission overwrote")
                    .isEqualTo(ints(GREEN, GREEN, GREEN, GREEN));
        }
    }

    @Test
    void addressesAreRelocatedInPushConstantsBuffersAndSpecialisationData() {
        int high = 0x7abc;
        int usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
        long memory = script.memory(2048);
        long table = script.buffer(memory, 0, 16, usage);
        long values = script.buffer(memory, 1024, 1024, usage);
        script.add(
                new GetBufferDeviceAddress(
                        DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, table), (long) high << 32 | 0x1000),
                new GetBufferDeviceAddress(
                        DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, values), (long) high << 32 | 0x2000));
        script.write(memory, 0, ints(0x2000, high));
        long layout = script.create(id -> new CreatePipelineLayout(
                DEVICE,
                VkPipelineLayoutCreateInfo.ZERO.withPPushConstantRanges(
                        List.of(new VkPushConstantRange(VK_SHADER_STAGE_COMPUTE_BIT, 0, 8))),
                id,
                VK_SUCCESS));
        var constants = new VkSpecializationInfo(
                List.of(new VkSpecializationMapEntry(0, 0, 4), new VkSpecializationMapEntry(1, 4, 4)),
                ints(0x2008, high));
        long pipeline = script.computePipeline(Shaders.glsl("comp", "vulkan1.2", """
                #version 460
                #extension GL_EXT_buffer_reference : require
                #extension GL_EXT_buffer_reference_uvec2 : require
                layout(buffer_reference, buffer_reference_align = 4) buffer Value { uint value; };
                layout(buffer_reference, buffer_reference_align = 8) buffer Table { uvec2 pointer; };
                layout(push_constant) uniform Pushed { Table table; };
                layout(constant_id = 0) const uint low = 0;
                layout(constant_id = 1) const uint high = 0;
                void main() {
                    uvec2 address = uvec2(low, high) + gl_WorkGroupID.xy;
                    Value(table.pointer).value += 7;
                    Value(address).value += 100;
                }
                """), layout, constants);
        Cmd bind = new CmdBindPipeline(0, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        CmdPushConstants push = new CmdPushConstants(0, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, ints(0x1000, high));
        script.run(push, bind, new CmdDispatch(0, 1, 1, 1));
        // The pointer moves on by a change of one byte, and the pushed one comes in halves.
        script.write(memory, 0, Bytes.of((byte) 4));
        script.run(
                bind,
                push.withPValues(ints(0x1000)),
                push.withOffset(4).withPValues(ints(high)),
                new CmdDispatch(0, 1, 1, 1));

        script.expect(values, ints(7, 7, 200));
        script.expect(table, ints(0x2004, high));

        // Another buffer takes over the address, so the program has no need to write the pointer again.
        script.add(new DestroyBuffer(DEVICE, values));
        long successor = script.buffer(script.memory(1024), 0, 1024, usage);
        script.add(new GetBufferDeviceAddress(
                DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, successor), (long) high << 32 | 0x2000));
        script.run(push, bind, new CmdDispatch(0, 1, 1, 1));
        script.expect(successor, ints(0, 7));

        // The same, for a pointer that was written while no buffer had its address.
        script.add(new DestroyBuffer(DEVICE, successor));
        script.write(memory, 0, ints(0x200c, high));
        long third = script.buffer(script.memory(1024), 0, 1024, usage | TRANSFERS);
        script.add(new GetBufferDeviceAddress(
                DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, third), (long) high << 32 | 0x2000));
        script.run(push, bind, new CmdDispatch(0, 1, 1, 1));
        long seen = script.buffer(4);
        script.run(new CmdCopyBuffer(0, third, seen, List.of(new VkBufferCopy(12, 0, 4))));
        script.expect(seen, ints(7));
        script.expect(table, ints(0x200c, high));
        Everywhere.verify(script.trace());
    }

    @Test
    void anAddressIsRelocatedAtAnOddOffsetOfAStagingBuffer() {
        int high = 0x7abc;
        int usage = TRANSFERS | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
        long table = script.buffer(script.memory(16), 0, 16, usage);
        long values = script.buffer(script.memory(16), 0, 16, usage);
        long staged = script.memory(64);
        long staging = script.buffer(staged, 16, 48, TRANSFERS);
        script.add(
                new GetBufferDeviceAddress(
                        DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, table), (long) high << 32 | 0x1000),
                new GetBufferDeviceAddress(
                        DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, values), (long) high << 32 | 0x2000));
        long layout = script.create(id -> new CreatePipelineLayout(
                DEVICE,
                VkPipelineLayoutCreateInfo.ZERO.withPPushConstantRanges(
                        List.of(new VkPushConstantRange(VK_SHADER_STAGE_COMPUTE_BIT, 0, 8))),
                id,
                VK_SUCCESS));
        long pipeline = script.computePipeline(Shaders.glsl("comp", "vulkan1.2", """
                #version 460
                #extension GL_EXT_buffer_reference : require
                layout(buffer_reference, buffer_reference_align = 4) buffer Value { uint value; };
                layout(buffer_reference, buffer_reference_align = 8) buffer Table { uint unused[2]; Value pointer; };
                layout(push_constant) uniform Pushed { Table table; };
                void main() { table.pointer.value += 7; }
                """), layout, null);
        VkSubmitInfo work = script.record(
                QUEUE,
                new CmdCopyBuffer(0, staging, table, List.of(new VkBufferCopy(5, 6, 10))),
                new CmdPushConstants(0, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, ints(0x1000, high)),
                new CmdBindPipeline(0, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline),
                new CmdDispatch(0, 1, 1, 1));
        script.write(staged, 16 + 7, ints(0x2000, high));
        script.submit(QUEUE, work);
        script.add(new QueueWaitIdle(QUEUE, VK_SUCCESS));
        script.submit(QUEUE, work);
        script.add(new QueueWaitIdle(QUEUE, VK_SUCCESS));
        script.write(staged, 16 + 7, Bytes.of((byte) 8));
        script.submit(QUEUE, work);
        script.add(new QueueWaitIdle(QUEUE, VK_SUCCESS));

        script.expect(values, ints(14, 0, 7));
        script.expect(table, ints(0, 0, 0x2008, high));
        script.expect(staging, Bytes.of(new byte[] {0, 0, 0, 0, 0, 0, 0, 8, 0x20, 0, 0, (byte) 0xbc, 0x7a, 0, 0}));
        Everywhere.verify(script.trace());
    }

    @Test
    void anAddressThatIsNeverSeenAgainIsReported() {
        long buffer = script.buffer(script.memory(16), 0, 16, VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
        script.add(new GetBufferDeviceAddress(
                DEVICE, new VkBufferDeviceAddressInfo(Chain.EMPTY, buffer), 0x7abc00001000L));

        assertThat(Everywhere.onDiscreteGpu(script.trace()).warnings())
                .singleElement()
                .asString()
                .contains("relocate");
    }

    @Test
    void aWriteOutsideItsAllocationIsAnError() {
        script.write(script.memory(16), 12, ints(1, 2));

        assertThatThrownBy(() -> Everywhere.onDiscreteGpu(script.trace()))
                .isInstanceOf(InvalidCall.class)
                .hasMessageContaining("outside");
    }
}
