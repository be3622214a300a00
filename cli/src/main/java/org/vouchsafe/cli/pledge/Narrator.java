package org.vouchsafe.cli.pledge;

import java.io.PrintWriter;
import java.nio.file.Path;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.pledge.Enrolled;
import org.vouchsafe.pledge.Observer;
import org.vouchsafe.server.json.JsonBuilder;

/** Prints a pledge's steps, and saves the credentials that it receives. */
final class Narrator implements Observer {
    private final PrintWriter err;
    private final Outbox outbox;
    private final String serial;
    private final boolean savesArtifacts;

    Narrator(PrintWriter err, Outbox outbox, String serial, boolean savesArtifacts) {
        this.err = err;
        this.outbox = outbox;
        this.serial = serial;
        this.savesArtifacts = savesArtifacts;
    }

    @Override
    public void step(String sentence) {
        err.println(sentence);
    }

    @Override
    public void artifact(String fileName, Bytes content) {
        if (savesArtifacts) {
            LocalFiles.write(outbox.file(serial, "." + fileName), content);
        }
    }

    /** Writes the LDevID, its key and the domain's trust anchors, and returns their paths. */
    Item.Members save(Enrolled enrolled) {
        Path certificate = outbox.file(serial, ".ldevid.pem");
        Path key = outbox.file(serial, ".ldevid.key");
        Path cas = outbox.file(serial, ".domain-ca.pem");
        KeyFiles.write(enrolled.ldevid(), certificate, key);
        KeyFiles.write(enrolled.domainCas(), cas);
        return new JsonBuilder()
                .put("serial-number", serial)
                .put("ldevid", certificate.toString())
                .put("key", key.toString())
                .put("domain-ca", cas.toString())
                .item();
    }
}
