package dev.vkreel.analyzer.remap.pass;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.call.Call;
import dev.vkreel.vulkan.profile.Targets;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ContextTest {
    /** A trace that is cut short ends with work held back, and the planner must learn which pass it stopped. */
    @Test
    void aPassMayGiveUpAtTheEndOfTheTrace() {
        Context stage = new Context(
                context -> new Pass(context) {
                    @Override
                    public List<String> removes() {
                        return List.of("wideLines");
                    }

                    @Override
                    protected void rewrite(Call call) {
                        emit(call);
                    }

                    @Override
                    protected void finish() {
                        throw blocked("leaves work undone");
                    }
                },
                Trace.of(List.of()),
                Targets.resolve("vulkan-1.0", _ -> {}).getFirst(),
                Set.of(),
                1,
                1);

        assertThatThrownBy(() -> stage.forEach(_ -> {})).isInstanceOf(Blocked.class);
        assertThat(stage.isBlocked()).isTrue();
    }
}
