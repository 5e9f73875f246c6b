package dev.vkreel.samples.harness;

/** A sample that is there to be timed. Only its last frame is read back. */
public interface Load extends Sample {
    /** How many frames it draws unless told otherwise. */
    int frames(double scale);
}
