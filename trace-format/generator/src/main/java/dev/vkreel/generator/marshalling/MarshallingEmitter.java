package dev.vkreel.generator.marshalling;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import java.nio.file.Path;

/** Writes the generated half of the package {@code dev.vkreel.replay.driver}. */
public final class MarshallingEmitter {
    private static final String IMPORTS = """
            import static dev.vkreel.vulkan.Vk.*;

            import dev.vkreel.vulkan.call.*;
            import dev.vkreel.vulkan.codec.ObjectTypes;
            import dev.vkreel.vulkan.struct.*;
            import dev.vkreel.vulkan.value.*;
            import java.util.ArrayList;
            import java.util.List;
            import java.util.Set;
            import org.jspecify.annotations.Nullable;

            """;

    private MarshallingEmitter() {}

    public static void generate(Path table, Path out) {
        Api api = Api.read(table);
        try (Sources sources = new Sources(out)) {
            Parts structs = Parts.ofStructs(api);
            new StructMarshalling(api, structs).emit(sources);
            new CallMarshalling(api, structs).emit(sources);
            new DescriptionQueries(api, table).emit(sources);
        }
    }

    static void write(Sources sources, String modifier, String name, String comment, CharSequence members) {
        sources.java(
                "dev.vkreel.replay.driver",
                name,
                IMPORTS
                        + "/** %s */\n%sfinal class %3$s {\n    private %3$s() {}\n%4$s}\n"
                                .formatted(comment, modifier, name, members));
    }
}
