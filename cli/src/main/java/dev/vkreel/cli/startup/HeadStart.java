package dev.vkreel.cli.startup;

import dev.vkreel.replay.driver.Drivers;
import dev.vkreel.replay.driver.Loader;
import dev.vkreel.softgpu.SoftGpu;
import dev.vkreel.vulkan.device.Refusal;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;

/** Does a supervised process's native set-up on a second thread, while the first parses the command line. */
public final class HeadStart implements Runnable {
    private final boolean drivers;

    private HeadStart(boolean drivers) {
        this.drivers = drivers;
    }

    /** A wrong guess about the device costs only time. */
    public static void begin(String[] arguments) {
        boolean drivers = arguments[0].equals("replay");
        for (String argument : arguments) {
            if (argument.equals("-h")
                    || argument.equals("--help")
                    || argument.toLowerCase(Locale.ROOT).endsWith(SoftGpu.NAME)) drivers = false;
        }
        Thread thread = new Thread(new HeadStart(drivers), "vkreel-head-start");
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void run() {
        Loader.makeExpendable();
        try {
            if (drivers && Drivers.installed().names().size() == 1)
                Drivers.installed().description(0);
        } catch (Refusal _) {
            // The command meets the same refusal, and reports it.
        }
        // The kernel ends the process with its parent only while the thread that asked for that lives.
        while (true) LockSupport.park();
    }
}
