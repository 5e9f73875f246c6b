package dev.vkreel.generator;

import dev.vkreel.generator.layer.LayerEmitter;
import dev.vkreel.generator.marshalling.MarshallingEmitter;
import dev.vkreel.generator.records.RecordEmitter;
import dev.vkreel.generator.spirv.GrammarEmitter;
import java.io.IOException;
import java.nio.file.Path;

/** The build's entry point: {@code Generate WHAT TABLE_DIR OUT_DIR}. */
public final class Generate {
    private Generate() {}

    public static void main(String[] args) throws IOException {
        if (args.length != 3) {
            throw new IllegalArgumentException("usage: Generate WHAT TABLE_DIR OUT_DIR");
        }
        Path table = Path.of(args[1]);
        Path out = Path.of(args[2]);
        switch (args[0]) {
            case "spirv" -> GrammarEmitter.generate(table, out);
            case "records" -> RecordEmitter.generate(table, out);
            case "layer" -> LayerEmitter.generate(table, out);
            case "marshalling" -> MarshallingEmitter.generate(table, out);
            default -> throw new IllegalArgumentException("nothing to generate is called " + args[0]);
        }
    }
}
