package org.vouchsafe.pledge;

import org.vouchsafe.crypto.data.Bytes;

/** Receives the progress of a pledge as it happens. */
public interface Observer {
    Observer NONE = sentence -> {};

    /** Called for each step, with a description that is safe to print. */
    void step(String sentence);

    /** Called for each artifact that is sent or received, with a suggested file name. */
    default void artifact(String fileName, Bytes content) {}
}
