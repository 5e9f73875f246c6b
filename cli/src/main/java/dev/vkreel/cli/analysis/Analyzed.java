package dev.vkreel.cli.analysis;

import dev.vkreel.analyzer.findings.Analysis;
import java.nio.file.Path;

/** A trace file and its analysis. */
public record Analyzed(Path file, Analysis analysis) {}
