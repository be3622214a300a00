package org.vouchsafe.e2e.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.cmp.CmpException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.sztp.UnknownNodeException;

/**
 * One way in which outside input enters the product.
 *
 * @param reading reads the input and uses the result as the product does. It throws if the input is refused
 * @param samples valid inputs, from which the fuzzer starts
 */
record Reader(String name, Consumer<Bytes> reading, Supplier<List<Bytes>> samples) {
    static Reader of(String name, Consumer<Bytes> reading, Bytes... samples) {
        return new Reader(name, reading, () -> List.of(samples));
    }

    static Reader ofText(String name, Consumer<String> reading, String... samples) {
        return new Reader(
                name,
                input -> reading.accept(new String(input.toArray(), UTF_8)),
                () -> Stream.of(samples).map(Bytes::utf8).toList());
    }

    /** The reason, if the input is refused with one of the declared errors. Any other failure is thrown. */
    Optional<String> refusal(Bytes input) {
        try {
            reading.accept(input);
            return Optional.empty();
        } catch (MalformedException | VerificationException | CmpException | UnknownNodeException | HttpError refused) {
            String reason = refused.getMessage();
            if (reason == null || reason.isBlank()) {
                throw new AssertionError("the refusal names no cause", refused);
            }
            return Optional.of(reason);
        }
    }

    /** A writer may refuse a value, but what it writes has to be read as that value. */
    static <T> void readsBack(T value, Function<T, Bytes> writer, Function<Bytes, T> reader) {
        Bytes written = writer.apply(value);
        T again;
        try {
            again = reader.apply(written);
        } catch (RuntimeException e) {
            throw new AssertionError("what was written cannot be read: " + written.base64(), e);
        }
        if (!again.equals(value)) {
            throw new AssertionError(value + " is read back as " + again);
        }
    }
}
