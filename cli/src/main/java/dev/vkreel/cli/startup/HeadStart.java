package dev.vkreel.cli.startup;

import dev.vkreel.analyzer.rules.Scanner;
import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.driver.Loader;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.trace.Trace;
import dev.vkreel.vulkan.device.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;

/** Does a supervised process's set-up of its device on a second thread, while the first parses the command line. */
public final class HeadStart implements Runnable {
    private final boolean drivers;

    private final boolean soft;

    private HeadStart(boolean drivers, boolean soft) {
        this.soft = soft;
        this.drivers = drivers;
    }

    /** A wrong guess about the device costs only time. */
    public static void begin(String[] arguments) {
        boolean drivers = arguments[0].equals("replay");
        boolean soft = false;
        for (String argument : arguments) {
            if (argument.equals("-h") || argument.equals("--help")) drivers = false;
            soft |= argument.toLowerCase(Locale.ROOT).endsWith(SoftGpu.NAME);
        }
        Thread thread = new Thread(new HeadStart(drivers && !soft, soft), "vkreel-head-start");
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void run() {
        Loader.makeExpendable();
        try {
            if (drivers && Drivers.installed().names().size() == 1)
                Drivers.installed().description(0);
            // The analyzer's rules load their tables, while the first thread goes on to describe the device.
            if (soft) Scanner.scan(Trace.of(List.of()));
        } catch (Refusal _) {
            // The command meets the same refusal, and reports it.
        }
        // The kernel ends the process with its parent only while the thread that asked for that lives.
        while (true) LockSupport.park();
    }
}
