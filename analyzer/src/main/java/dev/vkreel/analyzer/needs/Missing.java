package dev.vkreel.analyzer.needs;

import dev.vkreel.vulkan.feature.Feature;
import dev.vkreel.vulkan.feature.Provider;
import dev.vkreel.vulkan.profile.Limits;

/** Something that a trace uses and a target lacks. */
public sealed interface Missing {
    /** The first call that needs it. */
    Use use();

    /** The name of the feature, extension, version, format or limit. */
    String name();

    /** The name, with what falls short where that is not plain. */
    default String detail() {
        return name();
    }

    /** Such as {@code wideLines: a line is wider than 1, first at call 12 (vkCmdSetLineWidth)}. */
    default String describe() {
        return detail() + ": " + use().what() + ", first at " + use().label();
    }

    /** A used feature. */
    record OfFeature(Feature feature, Use use) implements Missing {
        @Override
        public String name() {
            return feature.name();
        }
    }

    /** A version or extension whose commands, structs, values or SPIR-V the trace uses. */
    record OfApi(Provider provider, Use use) implements Missing {
        @Override
        public String name() {
            return provider.toString();
        }
    }

    /** A format, for one purpose. */
    record OfFormat(FormatUse format, Use use) implements Missing {
        @Override
        public String name() {
            return format.formatName();
        }

        @Override
        public String detail() {
            return name() + " (" + format.purpose() + ")";
        }
    }

    /** A limit, named as in {@link Limits}. For an alignment, {@code needed} is the largest that all offsets keep. */
    record OfLimit(String name, double needed, double offered, Use use) implements Missing {
        @Override
        public String detail() {
            return Limits.kind(name) == Limits.Kind.FLAGS
                    ? "%s (needs 0x%x, has 0x%x)".formatted(name, (long) needed, (long) offered)
                    : name + " (needs " + Limits.text(needed) + ", has " + Limits.text(offered) + ")";
        }
    }
}
