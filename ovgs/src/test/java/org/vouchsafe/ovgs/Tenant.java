package org.vouchsafe.ovgs;

import static org.vouchsafe.ovgs.Site.json;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import ovgs.v1.UserRole;

/** An owner with its anchor, and a client that has an {@code owner} token. */
record Tenant(Site site, String name, Credential anchor, Client admin) {
    static Tenant at(Site site) {
        return at(site, Site.unique("owner"));
    }

    static Tenant at(Site site, String name) {
        Credential anchor = site.ca();
        site.admin
                .at("owners")
                .send("POST", json("name", name, "anchors", anchor.certificate().pem()));
        return new Tenant(site, name, anchor, site.token("owner", Optional.of(name)));
    }

    String root() {
        return "org-" + name;
    }

    String group(String parent) {
        return admin.createGroup(parent, Site.unique("group"));
    }

    /** A service account without a role. */
    Client account() {
        return site.token("ovgs", Optional.of(name));
    }

    Client account(String group, UserRole role) {
        Client account = account();
        admin.addRole(account, group, role);
        return account;
    }

    /** Gives the serial number of a new device of theirs. */
    String buy() {
        return buy("default", 1).get(0);
    }

    List<String> buy(String product, int count) {
        List<String> serials = Stream.generate(() -> "SN" + Bytes.random(8).hex() + "X0")
                .limit(count)
                .sorted()
                .toList();
        site.importing(
                "serial-number\n" + String.join("\n", serials),
                "owner",
                name,
                "product",
                product,
                "allow-odd-serials",
                "true");
        return serials;
    }

    String buyInto(String group) {
        String serial = buy();
        admin.addSerial(serial, group);
        return serial;
    }

    /** Gives the id of a new domain certificate, which leads to no anchor. */
    String certificate(String group) {
        return admin.createCert(group, site.ca().certificate());
    }
}
