package dev.vkreel.analyzer.rules;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.scan.Limit;
import dev.vkreel.analyzer.scan.Rule.Check;
import dev.vkreel.analyzer.scan.Scan;
import dev.vkreel.spirv.SpirvModule;
import dev.vkreel.spirv.grammar.*;
import dev.vkreel.vulkan.call.*;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.FeatureStruct;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.struct.*;
import dev.vkreel.vulkan.table.EnumNames;
import dev.vkreel.vulkan.table.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;

/** What the registry ties to each SPIR-V capability, extension and version. */
final class CapabilityRules {
    private static final String VUID = "VkShaderModuleCreateInfo-pCode-08740";
    private static final List<Table.Line> TABLE = Table.read("spirv.txt");

    private final Scan scan;
    private final Map<Integer, Way> capabilities = new HashMap<>();
    private final Map<String, Way> extensions = new HashMap<>();
    private final Limit subgroupOperations;

    /** The features, versions and extensions of which any one allows something, and the subgroup operation it needs. */
    private record Way(Map<Feature, Check> features, List<Provider> providers, String subgroupOperation) {
        /** Of a capability that has two names. */
        Way or(Way other) {
            features.putAll(other.features);
            providers.addAll(other.providers);
            return this;
        }
    }

    CapabilityRules(Scan scan) {
        this.scan = scan;
        subgroupOperations = scan.limit("subgroupSupportedOperations", "a shader has a subgroup operation");
        for (Table.Line line : TABLE) {
            if (line.word(0).equals("extension")) extensions.put(line.word(1), way(line));
            else numberOf(line.word(1)).ifPresent(number -> capabilities.merge(number, way(line), Way::or));
        }
    }

    /** The extensions through which some SPIR-V becomes legal. */
    static Set<String> shaderExtensions() {
        Set<String> names = new HashSet<>();
        TABLE.forEach(line -> line.children().forEach(enable -> names.add(enable.get("extension"))));
        return names;
    }

    /** {@code pinpointed} are the features that the module's instructions have already been found to need. */
    void inspect(SpirvModule module, Set<Feature> pinpointed) {
        switch (module.version() >> 8 & 0xFF) {
            case 0 -> {}
            case 1, 2, 3 -> scan.relyOn("a shader is SPIR-V 1.1 to 1.3", "VK_VERSION_1_1");
            case 4 -> scan.relyOn("a shader is SPIR-V 1.4", "VK_VERSION_1_2", "VK_KHR_spirv_1_4");
            case 5 -> scan.relyOn("a shader is SPIR-V 1.5", "VK_VERSION_1_2");
            default -> scan.relyOn("a shader is SPIR-V 1.6", "VK_VERSION_1_3");
        }
        for (String extension : module.extensions()) {
            Way way = extensions.get(extension);
            if (way != null) relyOn("a shader declares " + extension, way);
        }
        for (int capability : module.capabilities()) {
            Way way = capabilities.get(capability);
            if (way != null && Collections.disjoint(way.features.keySet(), pinpointed))
                declared(Capability.name(capability), way);
        }
    }

    /** Empty for the few that the registry names and the SPIR-V grammar does not. */
    static OptionalInt numberOf(String capability) {
        try {
            return OptionalInt.of(Capability.class.getField(capability).getInt(null));
        } catch (ReflectiveOperationException _) {
            return OptionalInt.empty();
        }
    }

    private void declared(String name, Way way) {
        Feature enabled = way.features.keySet().stream()
                .filter(scan.device()::isEnabled)
                .findFirst()
                .orElse(null);
        if (enabled != null) {
            Objects.requireNonNull(way.features.get(enabled)).hit();
        } else if (!way.subgroupOperation.isEmpty()) {
            scan.relyOn("a shader has a subgroup operation", "VK_VERSION_1_1");
            subgroupOperations.reach((double) Objects.requireNonNullElse(
                    EnumNames.value("VkSubgroupFeatureFlagBits", way.subgroupOperation), 0L));
        } else if (way.features.isEmpty() || way.providers.stream().anyMatch(scan.device()::had)) {
            relyOn("a shader declares the capability " + name, way);
        } else {
            way.features.values().iterator().next().hit();
        }
    }

    private void relyOn(String what, Way way) {
        if (!way.providers.isEmpty() && way.providers.getFirst().version() != VK_API_VERSION_1_0)
            scan.relyOn(what, way.providers.stream().map(Provider::name).toArray(String[]::new));
    }

    private Way way(Table.Line line) {
        Map<Feature, Check> features = new LinkedHashMap<>();
        List<Provider> providers = new ArrayList<>();
        String operation = "";
        for (Table.Line enable : line.children()) {
            Feature feature = FeatureStruct.feature(enable.get("struct"), enable.get("feature"));
            Provider provider = Provider.find(enable.get("version") + enable.get("extension"));
            if (feature != null)
                features.computeIfAbsent(
                        feature,
                        _ -> scan.rule(feature.name(), "a shader declares the capability " + line.word(1))
                                .check(VUID));
            if (provider != null) providers.add(provider);
            if (enable.get("member").equals("subgroupSupportedOperations")) operation = enable.get("value");
        }
        return new Way(features, providers, operation);
    }
}
