package dev.vkreel.vulkan.profile;

import static java.nio.charset.StandardCharsets.*;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON value that knows its line, so that a value of the wrong kind can be pointed at. */
final class Node {
    /** The largest published profile file has under 20,000 tokens, 7 deep. */
    private static final StreamReadConstraints LIMITS = StreamReadConstraints.builder()
            .maxTokenCount(500_000)
            .maxNestingDepth(64)
            .maxNameLength(1024)
            .maxStringLength(1 << 16)
            .build();

    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(LIMITS)
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();

    private final String file;
    private final int line;
    private final String name;
    private final JsonToken token;
    private final String text;
    private final Map<String, Node> fields = new LinkedHashMap<>();
    private final List<Node> elements = new ArrayList<>();

    private Node(String file, String name, JsonParser parser) throws IOException {
        this.file = file;
        this.name = name;
        line = parser.currentTokenLocation().getLineNr();
        token = parser.currentToken();
        text = parser.getText();
        if (token == JsonToken.START_OBJECT) {
            while (parser.nextToken() != JsonToken.END_OBJECT) {
                String field = parser.currentName();
                parser.nextToken();
                fields.put(field, new Node(file, field, parser));
            }
        } else if (token == JsonToken.START_ARRAY) {
            while (parser.nextToken() != JsonToken.END_ARRAY) elements.add(new Node(file, name, parser));
        }
    }

    static Node parse(String file, byte[] bytes) {
        String text = new String(bytes, charset(bytes));
        try (JsonParser parser = FACTORY.createParser(text.startsWith("\uFEFF") ? text.substring(1) : text)) {
            if (parser.nextToken() == null) throw new ProfileException(file + " is empty");
            Node root = new Node(file, "the file", parser);
            if (parser.nextToken() != null)
                throw new ProfileException(file + ", line "
                        + parser.currentTokenLocation().getLineNr() + ": more follows after the JSON document");
            return root;
        } catch (StreamConstraintsException e) {
            throw new ProfileException(
                    file + " is too large for a Vulkan Profiles JSON file: "
                            + e.getOriginalMessage().replaceFirst(", from `.*`", ""),
                    e);
        } catch (JsonProcessingException e) {
            String cause = e.getOriginalMessage().replaceFirst("(?s)\\s*\\((start marker|for \\w+ starting) at .*", "");
            throw new ProfileException(
                    file
                            + (e.getLocation() == null
                                    ? ""
                                    : ", line " + e.getLocation().getLineNr()) + ": not valid JSON: " + cause,
                    e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** JSON starts with an ASCII character, so UTF-16 shows by a zero byte even without its mark. */
    private static Charset charset(byte[] bytes) {
        if (bytes.length < 2) return UTF_8;
        if (bytes[0] == 0 || bytes[0] == (byte) 0xFE) return UTF_16BE;
        return bytes[1] == 0 || bytes[0] == (byte) 0xFF ? UTF_16LE : UTF_8;
    }

    String name() {
        return name;
    }

    boolean isArray() {
        return token == JsonToken.START_ARRAY;
    }

    boolean isObject() {
        return token == JsonToken.START_OBJECT;
    }

    boolean isText() {
        return token == JsonToken.VALUE_STRING;
    }

    boolean isNull() {
        return token == JsonToken.VALUE_NULL;
    }

    Collection<Node> fields() {
        expect(isObject(), "an object");
        return fields.values();
    }

    @Nullable
    Node find(String field) {
        expect(isObject(), "an object");
        Node found = fields.get(field);
        return found == null || found.isNull() ? null : found;
    }

    Node get(String field) {
        Node found = find(field);
        if (found == null) throw error(name + " has no \"" + field + "\"");
        return found;
    }

    /** The fields of a field that may be absent. */
    Collection<Node> fieldsOf(String field) {
        Node found = find(field);
        return found == null ? List.of() : found.fields();
    }

    List<Node> elements() {
        expect(isArray(), "an array");
        return elements;
    }

    String text() {
        expect(isText(), "a string");
        return text;
    }

    boolean bool() {
        expect(token.isBoolean() || (token.isNumeric() && (text.equals("0") || text.equals("1"))), "true or false");
        return token == JsonToken.VALUE_TRUE || text.equals("1");
    }

    /** Some tools write 64-bit numbers as strings. */
    double number() {
        if (token.isBoolean()) return bool() ? 1 : 0;
        expect(token.isNumeric() || (isText() && text.matches("-?\\d+(\\.\\d+)?|0x\\p{XDigit}{1,16}")), "a number");
        double number = Double.parseDouble(text.startsWith("0x") ? text + "p0" : text);
        expect(Double.isFinite(number), "a finite number");
        return number;
    }

    ProfileException error(String cause) {
        return new ProfileException(file + ", line " + line + ": " + cause);
    }

    private void expect(boolean holds, String kind) {
        if (!holds) throw error(name + " must be " + kind);
    }
}
