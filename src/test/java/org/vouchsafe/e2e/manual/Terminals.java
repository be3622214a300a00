package org.vouchsafe.e2e.manual;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.vouchsafe.cli.MasaCommand;
import org.vouchsafe.testing.ProgramRun;

/** Runs {@code masa} commands in this process. Each kind of server stays running, as if in a terminal of its own. */
final class Terminals implements AutoCloseable {
    private static final Set<String> SERVERS = Set.of("serve", "registrar serve", "registrar proxy", "pledge listen");

    private final Map<String, Thread> running = new HashMap<>();

    /** For a server, this stops an earlier one of its kind, and returns once the new one is listening. */
    ProgramRun masa(List<String> arguments) throws InterruptedException {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int[] status = {0};
        Runnable command = () -> status[0] = MasaCommand.run(
                new PrintWriter(out, true), new PrintWriter(err, true), arguments.toArray(String[]::new));
        String name = String.join(
                " ", arguments.stream().takeWhile(word -> !word.startsWith("-")).toList());
        if (SERVERS.contains(name)) {
            Thread server = new Thread(command);
            Thread earlier = running.put(name, server);
            if (earlier != null) {
                stop(earlier);
            }
            server.start();
            while (server.isAlive() && !out.toString().contains("listening on")) {
                server.join(10);
            }
        } else {
            command.run();
        }
        return new ProgramRun(status[0], out.toString(), err.toString());
    }

    @Override
    public void close() throws InterruptedException {
        running.values().forEach(Thread::interrupt);
        for (Thread server : running.values()) {
            server.join();
        }
    }

    private static void stop(Thread server) throws InterruptedException {
        server.interrupt();
        server.join();
    }
}
