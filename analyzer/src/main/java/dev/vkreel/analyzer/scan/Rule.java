package dev.vkreel.analyzer.scan;

import dev.vkreel.vulkan.call.Command;
import dev.vkreel.vulkan.feature.Feature;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/**
 * One way in which a feature is used, and the places where it shows.
 *
 * <p>A VUID is given without its {@code VUID-}. One that starts with a hyphen belongs to whichever struct or command
 * matched, and {@code {}} in it stands for the member. Where each member has its own, they are listed as {@code
 * member=vuid member=vuid}.
 */
public final class Rule {
    private final Scan scan;
    private final Feature feature;
    private final Strength strength;
    private final String what;
    private BooleanSupplier waived = () -> false;

    Rule(Scan scan, Feature feature, Strength strength, String what) {
        this.scan = scan;
        this.feature = feature;
        this.strength = strength;
        this.what = what;
    }

    public Feature feature() {
        return feature;
    }

    public Strength strength() {
        return strength;
    }

    /** A clause that says what the program does. */
    public String what() {
        return what;
    }

    /** Matches a struct or call that passes a test. */
    public <T> Rule when(Class<T> type, String vuid, Predicate<T> test) {
        Check check = check(vuid);
        scan.on(type, value -> {
            if (test.test(value)) check.hit();
        });
        return this;
    }

    /** Matches every struct or call of a type. */
    public Rule on(Class<?> type, String vuid) {
        Check check = check(vuid);
        scan.on(type, _ -> check.hit());
        return this;
    }

    /** Matches every call of a command, under any of its names. */
    public Rule on(Command command, String vuid) {
        Check check = check(vuid);
        scan.walker().on(command, _ -> check.hit());
        return this;
    }

    /** Matches values of an enum, wherever they stand. */
    public Rule onValue(String enumType, String vuid, int... values) {
        Check check = check(vuid);
        for (int value : values) scan.walker().values(enumType).watch(value, check);
        return this;
    }

    /** Matches any of some flags, wherever they stand. */
    public Rule onBits(String flagsType, String vuid, long bits) {
        scan.walker().values(flagsType).watch(bits, check(vuid));
        return this;
    }

    /** While the feature is off, the rule does not apply if something else allows the same. */
    public Rule unless(BooleanSupplier allowedOtherwise) {
        waived = allowedOtherwise;
        return this;
    }

    /** For a match that takes more than a test of one struct. */
    public Check check(String vuid) {
        return new Check(scan.nextId(), vuid);
    }

    /** A rule with the VUID of one place. */
    public final class Check {
        final int id;
        private final String vuid;

        private Check(int id, String vuid) {
            this.id = id;
            this.vuid = vuid;
        }

        public void hit() {
            if (!scan.device().recount(id, scan.called().index())) hit(scan.site());
        }

        public void hitIf(boolean matched) {
            if (matched) hit();
        }

        /** Counts a match at an earlier call. */
        public void hit(Site site) {
            DeviceTally device = scan.device();
            if (device.recount(id, site.called().index())) return;
            boolean onlyIfEnabled = strength == Strength.IF_ENABLED || strength == Strength.SAFETY_NET;
            if (device.isEnabled(feature) || !(onlyIfEnabled || waived.getAsBoolean()))
                device.add(id, Rule.this, site, resolvedVuid());
        }

        private String resolvedVuid() {
            String chosen = vuid;
            String member = scan.walker().member();
            if (vuid.contains("=")) {
                chosen = Arrays.stream(vuid.split(" ", -1))
                        .filter(each -> each.startsWith(member + "="))
                        .map(each -> each.substring(member.length() + 1))
                        .findFirst()
                        .orElse("");
            }
            return chosen.isEmpty()
                    ? ""
                    : "VUID-" + (chosen.startsWith("-") ? scan.walker().owner() : "") + chosen.replace("{}", member);
        }
    }
}
