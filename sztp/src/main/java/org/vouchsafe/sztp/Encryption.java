package org.vouchsafe.sztp;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPublicKey;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.cms.CMSAlgorithm;
import org.bouncycastle.cms.CMSEnvelopedData;
import org.bouncycastle.cms.CMSEnvelopedDataGenerator;
import org.bouncycastle.cms.CMSException;
import org.bouncycastle.cms.CMSProcessableByteArray;
import org.bouncycastle.cms.CMSTypedStream;
import org.bouncycastle.cms.RecipientInfoGenerator;
import org.bouncycastle.cms.RecipientInformation;
import org.bouncycastle.cms.jcajce.JceCMSContentEncryptorBuilder;
import org.bouncycastle.cms.jcajce.JceKeyAgreeEnvelopedRecipient;
import org.bouncycastle.cms.jcajce.JceKeyAgreeRecipientId;
import org.bouncycastle.cms.jcajce.JceKeyAgreeRecipientInfoGenerator;
import org.bouncycastle.cms.jcajce.JceKeyTransEnvelopedRecipient;
import org.bouncycastle.cms.jcajce.JceKeyTransRecipientId;
import org.bouncycastle.cms.jcajce.JceKeyTransRecipientInfoGenerator;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Encrypts an artifact as EnvelopedData for a device's IDevID (RFC 8572 section 3.4). */
public final class Encryption {
    private Encryption() {}

    /** Encrypts with AES-256-CBC. The content key is protected with ECDH (RFC 5753) or RSA (RFC 3370). */
    public static Bytes encrypt(Bytes artifact, Cert idevid) {
        ContentInfo plain = Der.read(artifact, "an artifact", ContentInfo::getInstance);
        // Only the content of the ContentInfo is encrypted, as is usual when CMS types are nested (RFC 5652 section
        // 6.3).
        byte[] content = plain.getContent() instanceof ASN1OctetString octets
                ? octets.getOctets()
                : Der.write(plain.getContent()).toArray();
        try {
            CMSEnvelopedDataGenerator generator = new CMSEnvelopedDataGenerator();
            generator.addRecipientInfoGenerator(recipient(idevid.toJca()));
            return Der.write(generator
                    .generate(
                            new CMSProcessableByteArray(plain.getContentType(), content),
                            new JceCMSContentEncryptorBuilder(CMSAlgorithm.AES256_CBC)
                                    .setProvider(Loaded.PROVIDER)
                                    .build())
                    .toASN1Structure());
        } catch (CMSException | GeneralSecurityException e) {
            throw new MalformedException("cannot encrypt to the public key of " + idevid, e);
        }
    }

    /** Decrypts an artifact, or returns it unchanged if it is not encrypted. */
    public static Bytes decrypt(Bytes artifact, Credential idevid) {
        ContentInfo outer = Der.read(artifact, "a CMS message", ContentInfo::getInstance);
        if (!outer.getContentType().equals(CMSObjectIdentifiers.envelopedData)) {
            return artifact;
        }
        try {
            RecipientInformation own = recipientFor(
                    new CMSEnvelopedData(outer), idevid.certificate().toJca());
            PrivateKey key = idevid.key().toJca();
            CMSTypedStream plain = own.getContentStream(
                    key.getAlgorithm().equals("RSA")
                            ? new JceKeyTransEnvelopedRecipient(key).setProvider(Loaded.PROVIDER)
                            : new JceKeyAgreeEnvelopedRecipient(key).setProvider(Loaded.PROVIDER));
            return wrapped(
                    plain.getContentType(), Bytes.of(plain.getContentStream().readAllBytes()));
        } catch (VerificationException e) {
            throw e;
        } catch (CMSException | IOException | RuntimeException e) {
            throw new VerificationException("it is encrypted, and this device's key does not decrypt it");
        }
    }

    /** Some servers encrypt the whole ContentInfo, as plain data. */
    private static Bytes wrapped(ASN1ObjectIdentifier type, Bytes content) {
        if (type.equals(CMSObjectIdentifiers.data) && content.length() > 0 && content.at(0) == 0x30) {
            return content;
        }
        return Der.write(new ContentInfo(
                type,
                type.equals(CMSObjectIdentifiers.signedData)
                        ? Der.read(content, "SignedData", value -> value)
                        : new DEROctetString(content.toArray())));
    }

    private static RecipientInformation recipientFor(CMSEnvelopedData envelope, X509Certificate own) {
        return Stream.of(new JceKeyTransRecipientId(own), new JceKeyAgreeRecipientId(own))
                .flatMap(id -> Stream.ofNullable(envelope.getRecipientInfos().get(id)))
                .findFirst()
                .orElseThrow(() -> new VerificationException("it is encrypted for another device"));
    }

    private static RecipientInfoGenerator recipient(X509Certificate device) throws GeneralSecurityException {
        if (device.getPublicKey() instanceof ECPublicKey key) {
            KeyPairGenerator keys = KeyPairGenerator.getInstance("EC");
            keys.initialize(key.getParams());
            KeyPair ephemeral = keys.generateKeyPair();
            return new JceKeyAgreeRecipientInfoGenerator(
                            CMSAlgorithm.ECDH_SHA256KDF,
                            ephemeral.getPrivate(),
                            ephemeral.getPublic(),
                            CMSAlgorithm.AES256_WRAP)
                    .addRecipient(device)
                    .setProvider(Loaded.PROVIDER);
        } else if (device.getPublicKey().getAlgorithm().equals("RSA")) {
            return new JceKeyTransRecipientInfoGenerator(device).setProvider(Loaded.PROVIDER);
        }
        throw new GeneralSecurityException("the key can only sign");
    }

    private static final class Loaded {
        static final Provider PROVIDER = new BouncyCastleProvider();
    }
}
