package dev.vkreel.vulkan.profile;

import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.FeatureStruct;
import dev.vkreel.vulkan.feature.Spellings;
import dev.vkreel.vulkan.feature.Suggestion;
import dev.vkreel.vulkan.struct.VkFormatProperties3;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.table.Table;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one file of Vulkan Profiles JSON. */
final class ProfileReader {
    private static final Pattern VERSION = Pattern.compile("(\\d{1,2})\\.(\\d{1,3})(?:\\.(\\d{1,4}))?");
    private static final int LARGEST_FILE = 16 << 20;

    /** Of profiles in a file, and of what one profile names. */
    private static final int MOST_ENTRIES = 256;

    private static final Target NOTHING = new Target("", 0, Set.of(), Set.of(), Map.of(), Limits.NONE);

    private final Path file;
    private final Node root;
    private final Map<String, Target> blocks = new HashMap<>();
    private final Set<String> unknown = new LinkedHashSet<>();

    ProfileReader(Path file) {
        this.file = file;
        try {
            if (Files.isDirectory(file))
                throw new ProfileException(file + " is a folder; name a Vulkan Profiles JSON file");
            root = Node.parse(file.toString(), content(file));
        } catch (IOException e) {
            throw new ProfileException(
                    "cannot read " + file + ": "
                            + (e instanceof AccessDeniedException ? "permission denied" : e.getMessage()),
                    e);
        }
        if (!root.isObject()
                || root.find("profiles") == null
                || root.get("profiles").fields().isEmpty())
            throw root.error(
                    "no \"profiles\" here, so this is not Vulkan Profiles JSON; 'vulkaninfo --json' and 'vkreel profile' write that");
        few(root.get("profiles"), root.get("profiles").fields().size());
    }

    /** A pipe has no size to ask for. */
    private static byte[] content(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] content = in.readNBytes(LARGEST_FILE + 1);
            if (content.length > LARGEST_FILE)
                throw new ProfileException(
                        file + " is too large for a Vulkan Profiles JSON file: over " + (LARGEST_FILE >> 20) + " MiB");
            return content;
        }
    }

    private static void few(Node list, int entries) {
        if (entries > MOST_ENTRIES) throw list.error(list.name() + " has more than " + MOST_ENTRIES + " entries");
    }

    List<String> names() {
        return root.get("profiles").fields().stream().map(Node::name).toList();
    }

    /** This file or one beside it, whichever defines a profile; null when none does. */
    @Nullable
    ProfileReader home(String profile) {
        if (names().contains(profile)) return this;
        try (DirectoryStream<Path> beside = Files.newDirectoryStream(
                Objects.requireNonNull(file.toAbsolutePath().getParent()), "*.json")) {
            for (Path other : beside) {
                if (!Files.isRegularFile(other)) continue;
                try {
                    ProfileReader reader = new ProfileReader(other);
                    if (reader.names().contains(profile)) return reader;
                } catch (ProfileException _) {
                    // JSON of other kinds may lie in the same folder.
                }
            }
            return null;
        } catch (IOException e) {
            throw new ProfileException("cannot look for " + profile + " beside " + file + ": " + e.getMessage(), e);
        }
    }

    /** The structs, members, formats and flags met so far that the API table lacks, each with a suggestion if it has one. */
    Set<String> unknown() {
        return unknown;
    }

    Profile profile(String name) {
        Node profile = root.get("profiles").get(name);
        Target stated =
                new Target(name, version(profile.get("api-version")), Set.of(), Set.of(), Map.of(), Limits.NONE);
        boolean exhaustive = false;
        Node entries = profile.get("capabilities");
        few(
                entries,
                entries.elements().stream()
                        .mapToInt(entry ->
                                entry.isArray() ? Math.max(1, entry.elements().size()) : 1)
                        .sum());
        for (Node entry : entries.elements()) {
            if (entry.isArray()) {
                // A device has any one of these, so only what they share can be relied on.
                stated = stated.or(entry.elements().stream()
                        .map(this::block)
                        .map(this::capabilities)
                        .reduce(ProfileReader::shared)
                        .orElse(NOTHING));
            } else {
                stated = stated.or(capabilities(block(entry)));
                exhaustive |= reportsDevice(block(entry));
            }
        }
        Node requires = profile.find("profiles");
        if (requires != null) few(requires, requires.elements().size());
        return new Profile(
                stated,
                requires == null
                        ? List.of()
                        : requires.elements().stream().map(Node::text).toList(),
                exhaustive);
    }

    private static boolean reportsDevice(Node block) {
        return block.find("formats") != null
                && block.fieldsOf("properties").stream()
                        .anyMatch(struct -> struct.isObject() && struct.find("deviceName") != null);
    }

    private static Target shared(Target one, Target other) {
        Target both = one.and(other);
        Map<String, Double> limits = new HashMap<>(both.properties().values());
        limits.keySet()
                .removeIf(name ->
                        one.properties().get(name) == null || other.properties().get(name) == null);
        return new Target("", 0, both.features(), both.extensions(), both.formats(), new Limits(limits));
    }

    private Node block(Node reference) {
        Node block = root.get("capabilities").find(reference.text());
        if (block != null) return block;
        List<String> names =
                root.get("capabilities").fields().stream().map(Node::name).toList();
        throw reference.error("there are no capabilities named '" + reference.text() + "'"
                + Suggestion.among(names, reference.text()));
    }

    private static int version(Node node) {
        Matcher parts = VERSION.matcher(node.text().strip());
        if (!parts.matches()) throw node.error("api-version must look like 1.3.204, not '" + node.text() + "'");
        return ApiVersion.of(
                Integer.parseInt(parts.group(1)),
                Integer.parseInt(parts.group(2)),
                parts.group(3) == null ? 0 : Math.min(0xFFF, Integer.parseInt(parts.group(3))));
    }

    private Target capabilities(Node block) {
        return blocks.computeIfAbsent(block.name(), _ -> readCapabilities(block));
    }

    private Target readCapabilities(Node block) {
        Set<String> extensions = new HashSet<>();
        block.fieldsOf("extensions").forEach(extension -> extensions.add(extension.name()));
        Set<Feature> features = new HashSet<>(Feature.impliedBy(extensions));
        block.fieldsOf("features").forEach(struct -> features(struct, features));
        Map<String, Double> limits = new HashMap<>();
        block.fieldsOf("properties").forEach(struct -> properties(struct.name(), struct, limits));
        Map<Integer, VkFormatProperties3> formats = new HashMap<>();
        block.fieldsOf("formats").forEach(format -> format(format, formats));
        return new Target("", 0, features, extensions, formats, new Limits(limits));
    }

    private void features(Node struct, Set<Feature> features) {
        boolean wrapped = Spellings.canonical(struct.name()).equals("VkPhysicalDeviceFeatures2");
        FeatureStruct type = FeatureStruct.find(wrapped ? "VkPhysicalDeviceFeatures" : struct.name());
        if (type == null) {
            unknown.add(struct.name());
            return;
        }
        for (Node member : wrapped ? struct.fieldsOf("features") : struct.fields()) {
            Feature feature = type.members().get(member.name());
            if (feature != null && member.bool()) features.add(feature);
            if (feature == null) noteUnknown(struct, member, type.members().keySet());
        }
    }

    private void noteUnknown(Node struct, Node member, Collection<String> known) {
        if (known.contains(member.name())
                || member.name().equals("sType")
                || member.name().equals("pNext")) return;
        String near = unknown.size() < Targets.UNKNOWN_NAMES_SHOWN ? Suggestion.among(known, member.name()) : "";
        unknown.add(struct.name() + "." + member.name()
                + (near.isEmpty() ? "" : " (" + near.substring("; ".length()) + ")"));
    }

    private void properties(String typeName, Node struct, Map<String, Double> limits) {
        Table.Line type = Spellings.struct(typeName);
        if (type == null) {
            unknown.add(typeName);
            return;
        }
        List<String> members =
                type.children().stream().map(member -> member.word(0)).toList();
        struct.fields().forEach(member -> noteUnknown(struct, member, members));
        for (Table.Line member : type.children()) {
            Node value = struct.find(member.word(0));
            String name = Limits.nameOf(type.word(1), member.word(0));
            if (value == null) continue;
            if (Spellings.struct(member.word(1)) != null) {
                if (member.get("limittype").equals("struct")) properties(member.word(1), value, limits);
            } else if (name != null && EnumNames.isSymbolic(member.word(1))) {
                state(limits, name, (double) flags(member.word(1), value));
            } else if (name != null && member.has("size")) {
                for (int i = 0; i < value.elements().size(); i++)
                    state(
                            limits,
                            name + "[" + i + "]",
                            number(member, value.elements().get(i)));
            } else if (name != null) {
                state(limits, name, number(member, value));
            }
        }
    }

    /** Some reports give one limit two values, in a version's struct and an extension's. Their order means nothing. */
    private static void state(Map<String, Double> limits, String name, double value) {
        limits.merge(name, value, (one, other) -> Limits.worse(Limits.kind(name), one, other));
    }

    /** As the member would hold it. Some tools write a large unsigned number as a negative one. */
    private static double number(Table.Line member, Node value) {
        double number = value.number();
        if (member.word(1).equals("float")) return (float) number;
        return number < 0 && member.word(1).equals("uint32_t") ? number + 0x1p32 : number;
    }

    private void format(Node format, Map<Integer, VkFormatProperties3> formats) {
        Long vkFormat = EnumNames.value("VkFormat", format.name());
        if (vkFormat == null) {
            unknown.add(format.name());
            return;
        }
        for (Node struct : format.fields()) {
            if (!struct.name().startsWith("VkFormatProperties")) continue;
            Node lists = Objects.requireNonNullElse(struct.find("formatProperties"), struct);
            VkFormatProperties3 support = new VkFormatProperties3(
                    formatFeatures(lists.find("linearTilingFeatures")),
                    formatFeatures(lists.find("optimalTilingFeatures")),
                    formatFeatures(lists.find("bufferFeatures")));
            if (!support.equals(VkFormatProperties3.ZERO)) formats.merge(vkFormat.intValue(), support, Target::union);
        }
    }

    private long formatFeatures(@Nullable Node list) {
        return list == null ? 0 : flags("VkFormatFeatureFlags2", list);
    }

    private long flags(String type, Node list) {

        long flags = 0;
        for (Node flag : list.isArray() ? list.elements() : List.of(list)) {
            // Reports give a flag that their tool did not know as a number.
            Long bit = flag.isText() && !flag.text().matches("\\d+")
                    ? EnumNames.value(type, flag.text())
                    : Long.valueOf((long) flag.number());
            // The two types of format flags agree on the bits that they share.
            if (bit == null && type.startsWith("VkFormatFeatureFlags"))
                bit = EnumNames.value("VkFormatFeatureFlags", flag.text());
            if (bit == null) unknown.add(flag.text());
            else flags |= bit;
        }
        return flags;
    }
}
