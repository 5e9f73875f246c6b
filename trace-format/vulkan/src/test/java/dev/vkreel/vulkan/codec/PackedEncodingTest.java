package dev.vkreel.vulkan.codec;

import static dev.vkreel.vulkan.Vk.*;
import static org.assertj.core.api.Assertions.*;

import dev.vkreel.testing.RandomValues;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class PackedEncodingTest {
    private final RandomValues random = new RandomValues(1);

    @Test
    void everyCallSurvivesPacking() {
        for (Class<? extends Call> type : RandomValues.callTypes()) {
            for (int round = 0; round < 5; round++) {
                Call call = random.of(type);
                assertThat(call.command().read(decoder(pack(call)))).isEqualTo(call);
            }
        }
    }

    @Test
    void everyChainedStructSurvivesPacking() {
        Chain chain = new Chain(RandomValues.structTypes().stream()
                .filter(Chained.class::isAssignableFrom)
                .map(random::chained)
                .toList());
        Encoder out = new Encoder();
        out.chain(chain);

        assertThat(chain.structs()).isNotEmpty();
        assertThat(decoder(out.toArray()).chain()).isEqualTo(chain);
    }

    @Test
    void numbersAreStopBitIntegers() {
        assertThat(pack(new CmdDraw(5, 300, 1, 0, -1)))
                .asHexString()
                .isEqualTo("05" + "AC02" + "01" + "00" + "FFFFFFFF0F");
    }

    @Test
    void structsAfterAnUnknownOneSurvive() {
        Encoder out = new Encoder();
        out.u32(1999999000);
        out.fixed32(3 + 1);
        out.raw(new byte[3], 0, 3);
        out.chain(Chain.of(new UnknownStruct(1999999001, false), new VkProtectedSubmitInfo(true)));

        assertThat(decoder(out.toArray()).chain())
                .containsExactly(
                        new UnknownStruct(1999999000, true),
                        new UnknownStruct(1999999001, false),
                        new VkProtectedSubmitInfo(true));
    }

    @Test
    void aStructFromANewerVersionIsNotWrittenWithoutItsMembers() {
        assertThatThrownBy(() -> new Encoder().chain(Chain.of(new UnknownStruct(1999999000, true))))
                .hasMessageContaining("newer vkreel");
    }

    @Test
    void aCallCutAnywhereIsMalformed() {
        Call call = random.of(CreateGraphicsPipelines.class);
        byte[] packed = pack(call);
        for (int length = 0; length < packed.length; length++) {
            Decoder in = decoder(Arrays.copyOf(packed, length));
            assertThatThrownBy(() -> call.command().read(in)).isInstanceOf(MalformedException.class);
        }
    }

    @Test
    void aHugeCountAllocatesNothing() {
        Encoder out = new Encoder();
        out.u32(Integer.MAX_VALUE);

        assertThatThrownBy(decoder(out.toArray())::longs).hasMessageContaining("longer than its record");
    }

    @Test
    void handlesAreFoundInsideChainsAndIntegers() {
        Call allocate = new AllocateMemory(
                1, new VkMemoryAllocateInfo(Chain.of(new VkMemoryDedicatedAllocateInfo(0, 2)), 64, 0), 3, VK_SUCCESS);
        Call name = new SetPrivateData(1, VK_OBJECT_TYPE_IMAGE, 4, 5, 6, VK_SUCCESS);
        List<String> seen = new ArrayList<>();
        Handles.forEach(allocate, (type, origin, id) -> seen.add(id + " " + origin));

        assertThat(seen).containsExactly("1 GIVEN", "2 GIVEN", "3 CREATED");
        assertThat(Handles.map(name, (type, origin, id) -> type == VK_OBJECT_TYPE_IMAGE ? 40 : id))
                .isEqualTo(new SetPrivateData(1, VK_OBJECT_TYPE_IMAGE, 40, 5, 6, VK_SUCCESS));
    }

    private static byte[] pack(Call call) {
        Encoder out = new Encoder();
        call.write(out);
        return out.toArray();
    }

    private static Decoder decoder(byte[] bytes) {
        Decoder in = new Decoder();
        in.reset(bytes, 0, bytes.length);
        return in;
    }
}
