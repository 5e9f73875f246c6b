package dev.vkreel.generator.layer;

import dev.vkreel.generator.Sources;
import dev.vkreel.generator.model.Api;
import java.nio.file.Path;

/** Writes all generated C files. */
public final class LayerEmitter {
    private static final String NOTICE = "/* Generated from the API table. */\n";

    private LayerEmitter() {}

    public static void generate(Path table, Path out) {
        Api api = Api.read(table);
        Rules rules = new Rules(api);
        StructEncoders structs = new StructEncoders(api, rules);
        EntryPoints entryPoints = new EntryPoints(api, rules);
        try (Sources sources = new Sources(out)) {
            sources.write("vulkan.h", NOTICE + new Header(api).text());
            sources.write("api.h", NOTICE + """
                    #pragma once
                    #include "vulkan.h"
                    struct dispatch;
                    struct scope;
                    struct writer;
                    """ + structs.declarations() + entryPoints.declarations());
            sources.write("structs.c", NOTICE + structs.definitions());
            sources.write("commands.c", NOTICE + entryPoints.definitions());
            sources.write("tables.c", NOTICE + new Tables(api, table).text());
        }
    }
}
