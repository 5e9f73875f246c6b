package dev.vkreel.analyzer.findings;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.analyzer.findings.Finding.Severity;
import dev.vkreel.analyzer.needs.Needs;
import dev.vkreel.vulkan.device.DeviceDescription;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.FeatureStruct;
import dev.vkreel.vulkan.feature.Features;
import dev.vkreel.vulkan.feature.Prerequisite;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.struct.*;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Findings on a device's create info by itself. */
final class Enabling {
    private static final String CREATE_INFO = "VUID-VkDeviceCreateInfo-";
    private static final Map<Integer, String> UNIFIED_VUIDS = Map.of(
            VK_API_VERSION_1_1,
            "02829",
            VK_API_VERSION_1_2,
            "02830",
            VK_API_VERSION_1_3,
            "06532",
            VK_API_VERSION_1_4,
            "10360");
    private static final Map<String, String> IMPLIED_VUIDS = Map.of(
            "shaderDrawParameters",
            "04476",
            "drawIndirectCount",
            "02831",
            "samplerMirrorClampToEdge",
            "02832",
            "descriptorIndexing",
            "02833",
            "samplerFilterMinmax",
            "02834",
            "shaderOutputViewportIndex",
            "02835",
            "shaderOutputLayer",
            "02835",
            "pushDescriptor",
            "10858");
    /** Each of the first two excludes each of the last three; the VUIDs count up in that order. */
    private static final List<String> RATE_IMAGES = List.of("shadingRateImage", "fragmentDensityMap");

    private static final List<String> SHADING_RATES =
            List.of("pipelineFragmentShadingRate", "primitiveFragmentShadingRate", "attachmentFragmentShadingRate");
    private static final int FIRST_EXCLUSION_VUID = 4478;

    private final Needs needs;
    private final VkDeviceCreateInfo info;
    private final List<Finding> findings = new ArrayList<>();

    private Enabling(Needs needs) {
        this.needs = needs;
        info = needs.createInfo();
    }

    static List<Finding> of(Needs needs) {
        Enabling enabling = new Enabling(needs);
        if (needs.description() != null) enabling.support(needs.description());
        enabling.prerequisites();
        enabling.routes();
        enabling.extensions();
        return enabling.findings;
    }

    private void support(DeviceDescription device) {
        Set<Feature> supported = Features.supported(device);
        for (Feature feature : Features.read(Features.structs(info))) {
            if (!supported.contains(feature))
                unsupported(
                        feature.name(), device, "Query the features first, and enable only those that are reported.");
        }
        for (String name : info.ppEnabledExtensionNames()) {
            // The description is the driver's, and a layer may offer more.
            if (!device.hasExtension(name) && needs.device() == 0)
                unsupported(name, device, "Enumerate the extensions first, and enable only those that are listed.");
        }
    }

    private void unsupported(String name, DeviceDescription device, String fix) {
        findings.add(new Finding(
                Finding.Kind.ENABLED_NOT_SUPPORTED,
                Severity.ERROR,
                name,
                needs.atCreation(""),
                name + " is enabled, but " + device.name() + " does not support it.",
                fix));
    }

    private void prerequisites() {
        for (Prerequisite each : Prerequisite.all()) {
            if (needs.enabled().contains(each.feature()) && !needs.enabled().contains(each.needs())) {
                boolean forbidden = !each.vuid().isEmpty();
                dependency(
                        forbidden ? Severity.ERROR : Severity.WARNING,
                        each.feature().name(),
                        each.vuid(),
                        each.feature() + " is enabled without " + each.needs()
                                + (forbidden ? ", which it requires." : ", which it builds on."),
                        "Enable " + each.needs() + " too, or neither.");
            }
        }
        int number = FIRST_EXCLUSION_VUID;
        for (String image : RATE_IMAGES) {
            for (String rate : SHADING_RATES) {
                String vuid = CREATE_INFO + image + "-0" + number++;
                if (needs.enabled().containsAll(Feature.setOf(image, rate)))
                    dependency(
                            Severity.ERROR,
                            image,
                            vuid,
                            image + " and " + rate + " exclude each other.",
                            "Enable only one of them.");
            }
        }
    }

    private void routes() {
        if (info.pEnabledFeatures() != null && info.pNext().has(VkPhysicalDeviceFeatures2.class)) {
            dependency(
                    Severity.ERROR,
                    "",
                    CREATE_INFO + "pNext-00373",
                    "Features are enabled both in pEnabledFeatures and in a chained VkPhysicalDeviceFeatures2.",
                    "Put them all in VkPhysicalDeviceFeatures2, and leave pEnabledFeatures null.");
        }
        List<FeatureStruct> types = Features.structs(info).stream()
                .map(FeatureStruct::of)
                .filter(Objects::nonNull)
                .toList();
        Set<Feature> stated = Features.read(Features.structs(info));
        for (FeatureStruct unified : types) {
            String number = UNIFIED_VUIDS.get(unified.unifiedVersion());
            if (number == null) continue;
            for (FeatureStruct part : types) {
                Feature first = part.members().values().iterator().next();
                if (part != unified && first.structs().contains(unified))
                    dependency(
                            Severity.ERROR,
                            first.name(),
                            CREATE_INFO + "pNext-" + number,
                            part + " is chained beside " + unified + ", which took it in.",
                            "Set its features in " + unified + " alone.");
            }
            for (Feature feature : Feature.impliedBy(info.ppEnabledExtensionNames())) {
                if (feature.structs().contains(unified) && !stated.contains(feature)) {
                    dependency(
                            Severity.ERROR,
                            feature.name(),
                            CREATE_INFO + "ppEnabledExtensionNames-" + IMPLIED_VUIDS.get(feature.name()),
                            feature.impliedBy() + " is enabled, but " + feature + " is false in " + unified + ".",
                            "Set " + feature + " there, or leave the extension out.");
                }
            }
        }
        for (Struct struct : Features.structs(info)) {
            FeatureStruct type = Objects.requireNonNull(FeatureStruct.of(struct));
            Set<Feature> set = type.read(struct);
            if (type.unifiedVersion() != VK_API_VERSION_1_0
                    && !set.isEmpty()
                    && type.providers().stream().noneMatch(needs::had)) {
                String any = String.join(
                        " or ",
                        type.providers().stream().map(Provider::toString).toList());
                dependency(
                        Severity.WARNING,
                        set.iterator().next().name(),
                        "",
                        type + " enables features, but " + any + " was not asked for.",
                        "Ask for " + any + ", or leave the struct out.");
            }
        }
    }

    private void extensions() {
        for (String name : info.ppEnabledExtensionNames()) {
            Provider extension = Provider.find(name);
            if (extension != null && !extension.depends().holds(this::isMet)) {
                dependency(
                        Severity.ERROR,
                        name,
                        "VUID-vkCreateDevice-ppEnabledExtensionNames-01387",
                        name + " is enabled without what it requires: " + extension.depends() + ".",
                        "Enable that too.");
            }
        }
    }

    private boolean isMet(String name) {
        Provider provider = Provider.find(name);
        return provider == null
                || provider.isInstanceExtension()
                || needs.had(provider)
                || (provider.promotedTo() != 0 && provider.promotedTo() <= needs.apiVersion());
    }

    private void dependency(Severity severity, String subject, String vuid, String message, String fix) {
        findings.add(new Finding(Finding.Kind.DEPENDENCY, severity, subject, needs.atCreation(vuid), message, fix));
    }
}
