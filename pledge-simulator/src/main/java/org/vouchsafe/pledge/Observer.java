package org.vouchsafe.pledge;

import org.vouchsafe.crypto.data.Bytes;

/** Is told what a pledge does, as it does it. */
public interface Observer {
    Observer NONE = sentence -> {};

    /** One step, in words that are safe to print. */
    void step(String sentence);

    /** Something that was sent or received, under a file name that suits it. */
    default void artifact(String fileName, Bytes content) {}
}
