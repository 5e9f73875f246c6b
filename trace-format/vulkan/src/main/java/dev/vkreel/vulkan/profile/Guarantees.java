package dev.vkreel.vulkan.profile;

import static dev.vkreel.vulkan.Vk.*;

import dev.vkreel.vulkan.feature.ApiVersion;
import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.format.Format;
import dev.vkreel.vulkan.struct.VkFormatProperties3;
import dev.vkreel.vulkan.table.Table;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Adds to a profile what goes without saying: all that the specification requires of its version, extensions and features. */
final class Guarantees {
    private static final long TRANSFER = VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT;
    private static final List<Table.Line> TABLE = Table.read(BuiltInProfiles.FOLDER + "guarantees.txt");

    private Guarantees() {}

    static Target complete(Target stated) {
        String release = ApiVersion.text(Math.clamp(stated.apiVersion(), VK_API_VERSION_1_0, VK_API_VERSION_1_4));
        Target target = stated.or(Objects.requireNonNull(BuiltInProfiles.find("vulkan-" + release))
                .stated());
        for (int before = -1; before != target.features().size(); ) {
            before = target.features().size();
            Set<Feature> required = new HashSet<>();
            target.unmetObligations()
                    .forEach((obligation, _) ->
                            required.addAll(obligation.anyOf().size() == 1 ? obligation.anyOf() : List.of()));
            target = target.or(new Target("", 0, required, Set.of(), Map.of(), Limits.NONE));
        }
        Map<String, Double> limits = new HashMap<>();
        Map<Integer, VkFormatProperties3> formats = new HashMap<>();
        for (Table.Line line : TABLE) {
            if (!line.word(1).equals("-") && !target.has(Feature.named(line.word(1)))) continue;
            List<String> words = line.children().stream()
                    .flatMap(child -> child.words().stream())
                    .toList();
            if (line.word(0).equals("limits")) {
                words.stream()
                        .map(pair -> pair.split("=", -1))
                        .forEach(pair -> limits.put(pair[0], Double.parseDouble(pair[1])));
            } else {
                VkFormatProperties3 support = line.words().stream()
                        .skip(2)
                        .map(Guarantees::use)
                        .reduce(VkFormatProperties3.ZERO, Target::union);
                formats(words, line.word(1)).forEach(format -> formats.merge(format.value(), support, Target::union));
            }
        }
        return withTransfers(target.or(new Target("", 0, Set.of(), Set.of(), formats, new Limits(limits))));
    }

    /** What can be sampled can be copied, and before Vulkan 1.1 so can every image. */
    static Target withTransfers(Target target) {
        long implying = target.apiVersion() < VK_API_VERSION_1_1 ? -1 : VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT;
        Map<Integer, VkFormatProperties3> formats = new HashMap<>();
        target.formats()
                .forEach((format, support) -> formats.put(
                        format,
                        new VkFormatProperties3(
                                (support.linearTilingFeatures() & implying) != 0 ? TRANSFER : 0,
                                (support.optimalTilingFeatures() & implying) != 0 ? TRANSFER : 0,
                                0)));
        return target.or(new Target("", 0, Set.of(), Set.of(), formats, Limits.NONE));
    }

    private static List<Format> formats(List<String> names, String feature) {
        if (!names.isEmpty())
            return names.stream().map(name -> Format.named(name)).toList();
        return Format.all().stream()
                .filter(format -> format.blockDepth() == 1 && Target.featureOf(format) == Feature.named(feature))
                .toList();
    }

    private static VkFormatProperties3 use(String name) {
        long image = switch (name) {
            case "sample" -> VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT;
            case "filter" -> VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
            case "store" -> VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT;
            case "atomic" -> VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT;
            case "render" -> VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_BLIT_DST_BIT;
            case "blend" -> VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT;
            case "depth" -> VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;
            default -> 0;
        };
        long buffer = switch (name) {
            case "vertex" -> VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT;
            case "uniformTexel" -> VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT;
            case "storageTexel" -> VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT;
            case "atomic" -> VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT;
            default -> 0;
        };
        return new VkFormatProperties3(0, image, buffer);
    }
}
