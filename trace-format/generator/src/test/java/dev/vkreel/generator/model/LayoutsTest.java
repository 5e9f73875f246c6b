package dev.vkreel.generator.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** LWJGL works its layouts out from the registry on its own, so it is an independent judge of the generator's. */
class LayoutsTest {
    @Test
    void everyStructHasTheSizeAndOffsetsThatLwjglGivesIt() throws ReflectiveOperationException {
        Api api = Api.read(Path.of(
                System.getProperty("vkreel.checkout"),
                "trace-format/vulkan/src/main/resources/dev/vkreel/vulkan/table"));
        assertThat(api.structs()).hasSizeGreaterThan(800);
        for (StructType struct : api.structs().values()) {
            // LWJGL has no bindings for these operating systems.
            if (struct.name().matches(".*(QNX|OHOS)")) continue;
            Class<?> judge = Class.forName("org.lwjgl.vulkan." + struct.name());
            assertThat(List.of(struct.size(), struct.alignment()))
                    .as(struct.name())
                    .containsExactly(constant(judge, "SIZEOF"), constant(judge, "ALIGNOF"));
            for (int i = 0; i < struct.fields().size(); i++) {
                String member = struct.fields().get(i).name();
                boolean union = member.equals("words");
                assertThat(struct.offsets().get(i))
                        .as("%s.%s", struct.name(), member)
                        .isEqualTo(union ? 0 : constant(judge, member.toUpperCase(Locale.ROOT)));
            }
        }
    }

    private static int constant(Class<?> type, String name) throws ReflectiveOperationException {
        return type.getField(name).getInt(null);
    }
}
