package dev.vkreel.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

/** The rules of the loader's "Layer Interface" document that Debian's loader does not itself depend on. */
class LoaderInterfaceTest {
    @Test
    void theLayerNegotiatesDescribesItselfAndHandsOutOnlyWhatItShould() {
        assertThat(Scenario.run("acts_as_loader", Map.of()).outcome().expect(0).err())
                .isEmpty();
    }
}
