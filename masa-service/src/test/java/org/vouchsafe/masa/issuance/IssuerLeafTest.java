package org.vouchsafe.masa.issuance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.DomainId;

@DisplayName("RFC 8366bis section 6.3: idevid-issuer, at a MASA that trusts one root")
class IssuerLeafTest extends BackOffice {
    @Test
    @DisplayName(
            "is in a nonceless voucher when an intermediate issued the IDevID on file, whatever issuer the order names")
    void intermediate() {
        Scene scene = scene(unique("SN"), caUnder(maker));
        String owner = sell(scene);
        Bytes own = IdevidIssuer.of(scene.device.certificate()).value();
        assertThat(voucher(order(owner, scene.serial)).data().get(Leaf.IDEVID_ISSUER))
                .contains(own);

        Scene listedFirst = scene(unique("SN"), caUnder(maker));
        importing(listedFirst.serial, "owner", owner);
        importing(chainOf(listedFirst));
        assertThat(voucher(orderUnderRoot(owner, listedFirst)).data().get(Leaf.IDEVID_ISSUER))
                .contains(IdevidIssuer.of(listedFirst.device.certificate()).value());
    }

    @Test
    @DisplayName("does not let a seller hide a voucher from the buyer by naming the root")
    void sellerNamesRoot() {
        Scene seller = scene(unique("SN"), caUnder(maker));
        String owner = owner(seller.domainCa);
        importing(seller.serial, "owner", owner);
        assertThat(voucher(orderUnderRoot(owner, seller)).data().get(Leaf.IDEVID_ISSUER))
                .isEmpty();
        Scene buyer = elsewhere(seller);
        alter(seller.serial, "transfer", "to", owner(buyer.domainCa));
        buyer.issued(buyer.data());
        assertThat(AuditLog.decode(buyer.auditLog(buyer.data()).body()).events())
                .extracting(event -> event.domainId().orElseThrow())
                .contains(DomainId.of(seller.domainCa.certificate()));
    }

    @Test
    @DisplayName("is left out for an IDevID that has no authority key identifier and no twin")
    void noAuthorityKeyIdentifier() {
        Credential plant = caUnder(maker);
        Scene scene = scene(unique("SN"), plant);
        TBSCertificate full = scene.device.certificate().structure().getTBSCertificate();
        ASN1Encodable[] fields = ASN1Sequence.getInstance(full).toArray();
        Bytes bare = Der.write(new DERSequence(Arrays.copyOf(fields, fields.length - 1)));
        Cert idevid = Cert.parse(Der.write(new DERSequence(new ASN1Encodable[] {
            ASN1Sequence.getInstance(bare.toArray()),
            plant.key().algorithmIdentifier(),
            new DERBitString(plant.key().sign(bare).toArray())
        })));
        String owner = owner(scene.domainCa);
        importing(idevid.pem() + pem(plant), "owner", owner);
        assertThat(voucher(order(owner, scene.serial)).data().get(Leaf.IDEVID_ISSUER))
                .isEmpty();
    }

    @Nested
    @DisplayName("and at one with several products")
    class SeveralProducts extends BackOffice {
        @Test
        @DisplayName("is not guessed from a product's only CA, and the order says so")
        void notGuessed() {
            String owner = owner(scene().domainCa);
            importing("BARE-1", "owner", owner, "product", product().name());
            Item.Members result = order(owner, "BARE-1");
            assertThat(voucher(result).data().get(Leaf.IDEVID_ISSUER)).isEmpty();
            assertThat(JsonMembers.text(result, "warning")).contains("no idevid-issuer", "Import the IDevID");

            importing(
                    "BARE-1",
                    "owner",
                    owner(scene().domainCa),
                    "product",
                    product().name());
            assertThat(error(order(owner, "BARE-1"))).contains("needs idevid-issuer");
        }

        @Test
        @DisplayName("has the CA that a sheet named, with a warning that its form is unknown")
        void named() {
            Cert ca = product().ca().certificate();
            String owner = owner(scene().domainCa);
            importing("serial-number,idevid-issuer\nNAMED-7," + ca.key().keyId().hex(), "owner", owner);
            Item.Members result = order(owner, "NAMED-7");
            assertThat(voucher(result).data().get(Leaf.IDEVID_ISSUER))
                    .contains(IdevidIssuer.issuedBy(ca).value());
            assertThat(JsonMembers.text(result, "warning")).contains("form");
        }
    }

    private Item.Members orderUnderRoot(String owner, Scene scene) {
        JsonBuilder device = json(
                "serial-number",
                scene.serial,
                "idevid-issuer",
                maker.certificate().key().keyId().hex());
        return JsonMembers.objects(
                        admin.at("orders").send("POST", json("owner", owner, "devices", List.of(device))), "results")
                .get(0);
    }
}
