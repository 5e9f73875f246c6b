package dev.vkreel.vulkan.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vkreel.testing.RandomValues;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.value.Bytes;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ShapeTest {
    private static final int LARGE = 4096;

    @Test
    void aCopyIsWhatUnpackingAndPackingGive() {
        Set<Command> copied = EnumSet.noneOf(Command.class);
        for (Class<? extends Call> type : RandomValues.callTypes()) {
            Shape shape = Shape.of(Command.of(type));
            if (shape == null) continue;
            for (int seed = 0; seed < 3; seed++) {
                Call call = withoutChains(new RandomValues(seed).of(type));
                Encoder copy = new Encoder();
                Encoder expected = new Encoder();
                call.command().read(translating(call)).write(expected);

                assertThat(shape.copy(translating(call), copy, LARGE))
                        .as("%s", call)
                        .isTrue();
                assertThat(copy.toArray()).as("%s", call).isEqualTo(expected.toArray());
                copied.add(call.command().canonical());
            }
        }
        assertThat(copied).hasSizeGreaterThan(150).contains(Command.vkCmdDraw, Command.vkCmdPipelineBarrier2);
    }

    @Test
    void chainedStructsAndLargeDataAreLeftToTheRecords() {
        Call chained = CmdBeginRenderPass.ZERO.withPRenderPassBegin(
                VkRenderPassBeginInfo.ZERO.withPNext(Chain.of(VkRenderPassAttachmentBeginInfo.ZERO)));
        Call large = CmdUpdateBuffer.ZERO.withPData(Bytes.zeros(LARGE));

        for (Call call : new Call[] {chained, large})
            assertThat(Shape.of(call.command()).copy(translating(call), new Encoder(), LARGE))
                    .isFalse();
    }

    private static Call withoutChains(Call call) {
        Encoder out = new Encoder() {
            @Override
            public void chain(Chain chain) {
                super.chain(Chain.EMPTY);
            }
        };
        return call.command().read(packed(call, out, new Decoder()));
    }

    private static Decoder translating(Call call) {
        return packed(call, new Encoder(), new Decoder() {
            @Override
            public long handle(int objectType, Origin origin) {
                return u64() * 31 + objectType;
            }
        });
    }

    private static Decoder packed(Call call, Encoder out, Decoder in) {
        call.write(out);
        in.reset(out.array(), 0, out.size());
        return in;
    }
}
