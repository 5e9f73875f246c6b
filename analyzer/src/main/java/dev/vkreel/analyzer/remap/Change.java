package dev.vkreel.analyzer.remap;

/**
 * What a remap did about one feature.
 *
 * @param exact whether a device with the feature could have produced the result
 * @param calls how many calls it changed
 * @param firstCall names the first of them, or the first that it could only approximate
 */
public record Change(String feature, boolean exact, long calls, String firstCall, String how) {
    /** How a feature that is enabled and unused is dealt with. */
    public static final String DROPPED = "enabled but not needed, so dropped from device creation";

    /** Both changes to one feature. */
    Change and(Change later) {
        return new Change(
                feature,
                exact && later.exact,
                calls + later.calls,
                exact && !later.exact ? later.firstCall : firstCall,
                how.equals(later.how) ? how : how + "; " + later.how);
    }
}
