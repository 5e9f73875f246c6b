package dev.vkreel.softgpu.command;

import dev.vkreel.softgpu.object.AddressSpace;
import dev.vkreel.softgpu.object.ObjectTable;
import dev.vkreel.softgpu.raster.Renderer;
import dev.vkreel.softgpu.work.Counters;
import dev.vkreel.softgpu.work.Workers;

/** What all the work on one software GPU shares. */
public record Device(
        ObjectTable objects, AddressSpace addresses, Workers workers, Counters counters, Renderer renderer) {}
