package dev.vkreel.softgpu.command;

import dev.vkreel.softgpu.inspect.Inspector;
import dev.vkreel.softgpu.object.AddressSpace;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.raster.Renderer;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.softgpu.work.Workers;
import org.jspecify.annotations.Nullable;

/** What all the work on one software GPU shares. It has an inspector only for a deep analysis. */
public record Device(
        ObjectTable objects,
        AddressSpace addresses,
        Workers workers,
        Counters counters,
        Renderer renderer,
        @Nullable Inspector inspector) {}
