package dev.vkreel.analyzer.remap.format;

import dev.vkreel.analyzer.remap.pass.Blocked;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.function.Consumer;

/** Hands on the blocks that a copy reads, each time that the copy is released to the GPU with other bytes than before. */
final class Feed implements Runnable {
    private final Schedule schedule;
    private final Mirror.Rows source;
    private final Consumer<byte[]> target;
    private final String feature;
    private final String copyLabel;
    private byte[] digest = new byte[0];
    private long round = -1;

    Feed(Schedule schedule, Mirror.Rows source, Consumer<byte[]> target, String feature, String copyLabel) {
        this.schedule = schedule;
        this.source = source;
        this.target = target;
        this.feature = feature;
        this.copyLabel = copyLabel;
    }

    @Override
    public void run() {
        byte[] blocks = source.read();
        if (blocks == null)
            throw blocked(
                    "copies compressed blocks that the GPU may have computed, so they cannot be decoded beforehand");
        byte[] now = sha256(blocks);
        if (!Arrays.equals(now, digest)) {
            if (round == schedule.round()) throw blocked("runs twice in one submission, with different blocks");
            target.accept(blocks);
        }
        digest = now;
        round = schedule.round();
    }

    Blocked blocked(String reason) {
        return new Blocked(feature, copyLabel + " " + reason);
    }

    private static byte[] sha256(byte[] data) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(data);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
