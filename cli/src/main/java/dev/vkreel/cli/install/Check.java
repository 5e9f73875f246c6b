package dev.vkreel.cli.install;

/**
 * One finding about this machine.
 *
 * @param fix what to do about it; empty when nothing is to be done
 */
public record Check(String subject, Status status, String found, String fix) {
    /** Only a problem keeps vkreel from capturing or from replaying on a real device. */
    public enum Status {
        OK,
        NOTE,
        PROBLEM
    }

    static Check ok(String subject, String found) {
        return new Check(subject, Status.OK, found, "");
    }

    static Check note(String subject, String found, String fix) {
        return new Check(subject, Status.NOTE, found, fix);
    }

    static Check problem(String subject, String found, String fix) {
        return new Check(subject, Status.PROBLEM, found, fix);
    }
}
