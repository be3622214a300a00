package org.vouchsafe.server;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;

/** A server's data directory, locked by one process at a time. Closing it stops everything that was started on it. */
public final class Home implements AutoCloseable {
    /**
     * The file in which a running server publishes its address. Whoever locks the directory removes a stale file left
     * by a killed server.
     */
    public static final String RUN_FILE = ".running";

    /**
     * The lock files that this process holds. Closing any channel to a file releases the process's lock on it, so a
     * held lock file must never be opened again.
     */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path folder;
    private final Deque<Runnable> closeActions = new ConcurrentLinkedDeque<>();
    private final CompletableFuture<String> restart = new CompletableFuture<>();

    private Home(Path folder, Path lockFile, FileChannel lock) {
        this.folder = folder;
        onClose(() -> release(lockFile, lock));
    }

    /** Locks the directory, creating it if necessary. Empty if another server or command holds the lock. */
    public static Optional<Home> tryTake(Path folder) {
        LocalFiles.createPrivateFolder(folder);
        try {
            Path lockFile = folder.toRealPath().resolve(".lock");
            if (!HELD.add(lockFile)) {
                return Optional.empty();
            }
            Optional<FileChannel> lock = Optional.empty();
            try {
                lock = lock(lockFile);
                Optional<Home> home = lock.map(held -> new Home(folder, lockFile, held));
                home.ifPresent(taken -> taken.remove(RUN_FILE));
                return home;
            } finally {
                if (lock.isEmpty()) {
                    HELD.remove(lockFile);
                }
            }
        } catch (IOException e) {
            throw new StartupException("cannot use the data directory " + folder + ": " + LocalFiles.reason(e), e);
        }
    }

    /** Locks the directory, waiting a few seconds for a command that holds the lock to finish. */
    public static Home take(Path folder) {
        for (int attempt = 0; attempt < 30; attempt++) {
            Optional<Home> home = tryTake(folder);
            if (home.isPresent()) {
                return home.get();
            }
            LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
        }
        throw new StartupException(
                folder + " is in use by another server or command. Stop that process, or choose another --dir");
    }

    public Path folder() {
        return folder;
    }

    public Path file(String name) {
        return folder.resolve(name);
    }

    public boolean has(String name) {
        return Files.exists(file(name));
    }

    public void remove(String name) {
        try {
            Files.deleteIfExists(file(name));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot remove " + file(name) + ": " + LocalFiles.reason(e), e);
        }
    }

    /**
     * Uses a file in the data directory while serving a request. A problem with the file is not the client's fault, so
     * it becomes an {@link UnavailableException} that does not reveal the directory's path.
     */
    public <T> T using(String name, Function<Path, T> use) {
        try {
            return use.apply(file(name));
        } catch (MalformedException | UncheckedIOException e) {
            throw new UnavailableException(
                    "the server cannot use its file " + name + "; see the server log for the cause", e);
        }
    }

    /** Registers an action to run on close. Actions run in reverse order of registration. */
    public void onClose(Runnable action) {
        closeActions.push(action);
    }

    /** Signals that the server can recover only by restarting its process. It keeps serving until it is closed. */
    public void askForRestart(String why) {
        restart.complete(why);
    }

    /** Blocks until the server asks for a restart, and returns the reason. */
    public String awaitRestart() throws InterruptedException {
        try {
            return restart.get();
        } catch (ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * Starts a service on this directory. If that fails, whatever it had started is stopped and the directory is
     * unlocked.
     */
    public <T> T occupy(Supplier<T> occupant) {
        try {

            return occupant.get();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** The certificates in a directory of trust anchors. */
    public List<Cert> anchors(String anchorFolder) {
        return has(anchorFolder) ? KeyFiles.certificates(Folders.filesIn(file(anchorFolder))) : List.of();
    }

    /** Adds certificates to a directory of trust anchors. */
    public void trust(String anchorFolder, Collection<Cert> more) {
        Path anchors = file(anchorFolder);
        for (Cert anchor : more) {
            LocalFiles.createPrivateFolder(anchors);
            Path copy = anchors.resolve(anchor.der().sha256().slice(0, 8).hex() + ".pem");
            if (!Files.exists(copy)) {
                KeyFiles.write(List.of(anchor), copy);
            }
        }
    }

    /** Loads the key and certificates from a file, creating the file first if it does not exist. */
    public Credential credential(String name, Supplier<Credential> maker) {
        Path file = file(name);
        if (Files.exists(file)) {
            return KeyFiles.credential(file, file);
        }
        Credential made = maker.get();
        LocalFiles.createPrivateFolder(requireNonNull(file.getParent()));
        KeyFiles.write(made, file);
        return made;
    }

    /** Copies a commented settings file from the class path, unless the file already exists. */
    public Path settingsFile(String name, Class<?> beside) {
        if (!has(name)) {
            LocalFiles.writeSecret(file(name), Folders.resource(beside, name));
        }
        return file(name);
    }

    @Override
    public synchronized void close() {
        Runnable action = closeActions.poll();
        if (action != null) {
            try {
                action.run();
            } finally {
                close();
            }
        }
    }

    private static void release(Path lockFile, FileChannel lock) {
        try {
            lock.close();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot release " + lockFile, e);
        } finally {
            HELD.remove(lockFile);
        }
    }

    private static Optional<FileChannel> lock(Path file) throws IOException {
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (channel.tryLock() == null) {
            channel.close();
            return Optional.empty();
        }
        return Optional.of(channel);
    }
}
