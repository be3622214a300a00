package org.vouchsafe.interfaces.internal;

import static java.util.Objects.requireNonNull;

import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Data that breaks the model. The message starts with the node's path, and is safe to show. */
public final class DataException extends RuntimeException {
    private final Fault fault;
    private final transient NodePath path;

    public DataException(Fault fault, NodePath path, String reason) {
        super(SafeText.of(path.isRoot() ? reason : path + ": " + reason));
        this.fault = fault;
        this.path = path;
    }

    public Fault fault() {
        return fault;
    }

    public NodePath path() {
        return path;
    }

    /** This error as the exception that callers of the public API get. */
    public MalformedException malformed() {
        return new MalformedException(requireNonNull(getMessage()), this);
    }
}
