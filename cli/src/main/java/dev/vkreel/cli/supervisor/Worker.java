package dev.vkreel.cli.supervisor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vkreel.cli.Exit;
import dev.vkreel.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs one vkreel command after another in a supervised process, which is replaced when a driver takes it down. That
 * saves the start of a JVM for each.
 */
public final class Worker implements AutoCloseable {
    /** The first argument that makes a process a worker. */
    public static final String COMMAND = "work";

    /** A replay that ends early leaves objects in the driver, so no process lives for long. */
    private static final int COMMANDS_PER_PROCESS = 50;

    /** Stands between a command's text and its status. */
    private static final int END = 0;

    private @Nullable Process process;
    private int served;

    /** The worker's side: runs the command lines that come on stdin, until it ends. */
    public static int serve(PrintWriter out, ToIntFunction<String[]> run) {
        DataInputStream in = new DataInputStream(System.in);
        try {
            while (true) {
                String[] arguments = new String[in.readInt()];
                for (int i = 0; i < arguments.length; i++) arguments[i] = in.readUTF();
                int status = run.applyAsInt(arguments);
                Pulse.own().rest();
                out.append((char) END).append((char) status).flush();
            }
        } catch (IOException _) {
            return Exit.OK;
        }
    }

    /** A fault counts only in a new process, since an earlier command may have damaged the driver. */
    public Child run(List<String> arguments) {
        boolean fresh = process == null;
        Child result = ask(arguments);
        if (result.status() == Exit.DEVICE_FAULT || ++served == COMMANDS_PER_PROCESS) close();
        return result.status() == Exit.DEVICE_FAULT && !fresh ? run(arguments) : result;
    }

    private Child ask(List<String> arguments) {
        try {
            if (process == null)
                process = new ProcessBuilder(Child.java(Main.class.getName(), List.of(COMMAND)))
                        .redirectErrorStream(true)
                        .start();
            Process worker = process;
            DataOutputStream request = new DataOutputStream(worker.getOutputStream());
            request.writeInt(arguments.size());
            for (String argument : arguments) request.writeUTF(argument);
            request.flush();

            InputStream answer = worker.getInputStream();
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            for (int next = answer.read(); next >= 0; next = answer.read()) {
                if (next == END) return new Child(answer.read(), text.toString(UTF_8));
                text.write(next);
            }
            close();
            return new Child(worker.exitValue(), text.toString(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        Process worker = process;
        process = null;
        served = 0;
        if (worker == null) return;
        try {
            worker.getOutputStream().close();
        } catch (IOException _) {
            worker.destroy();
        }
        worker.onExit().join();
    }
}
