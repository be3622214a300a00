package org.vouchsafe.agent;

import static java.util.Objects.requireNonNull;

import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.vouchsafe.agent.PledgeFolder.Part;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.StatusReport;
import org.vouchsafe.voucher.prm.AgentSignedData;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;
import org.vouchsafe.voucher.prm.Trigger;

/**
 * A registrar-agent, which carries out the four steps of BRSKI-PRM section 7: collect, submit, deliver and report. It
 * keeps each pledge's files in a directory. Each step skips work that is already done, so it can safely be run again. A
 * failure for one pledge does not stop the others.
 */
public final class Agent {
    private static final String JSON = "application/json";
    private static final String VOUCHER = Format.JWS.mediaType();
    private static final String CERTS_ONLY = "application/pkcs7-mime; smime-type=certs-only";
    private static final int AT_ONCE = 8;

    private final Credential own;
    private final Cert registrar;
    private final Path folder;
    private final WebClient toPledges;
    private final WebClient toRegistrar;

    /**
     * Creates an agent. The registrar's TLS key is pinned to the given certificate, which is also passed to the
     * pledges.
     */
    public Agent(Credential own, Cert registrar, Path folder) {
        this.own = own;
        this.registrar = registrar;
        this.folder = folder;
        // All exchanged objects are signed, so a pledge's TLS certificate, if it has one, does not have to be trusted.
        toPledges = new WebClient(() -> Tls.provisional(own), Duration.ofSeconds(20), Artifact.MAX_BYTES);
        toRegistrar = new WebClient(
                () -> Tls.pinned(registrar.key().fingerprint(), Optional.of(own)),
                Duration.ofSeconds(90),
                Artifact.MAX_BYTES);
    }

    /** A pledge's address, and its serial number if that is known. */
    public record Contact(Optional<String> serial, URI address) {}

    /** What a step did for one pledge, or why it failed. */
    public record Result(String pledge, boolean done, String detail) {}

    /**
     * On the pledges' network, collects each pledge's voucher request and enrollment request.
     *
     * @param again whether to discard the files already stored for these pledges, which is necessary after a pledge has
     *     restarted
     */
    public List<Result> collect(List<Contact> pledges, boolean again) {
        LocalFiles.createPrivateFolder(folder);
        Map<String, Object> turns = new ConcurrentHashMap<>();
        return each(pledges, contact -> contact.serial.orElse(contact.address.getAuthority()), contact -> {
                    Peer pledge = new Peer(toPledges, contact.address);
                    // The serial number is requested every time, because different devices may be plugged in at the
                    // same address in turn.
                    String serial = Values.serialNumber(
                            contact.serial.orElseGet(() -> SignerChecks.serialIn(enrollRequest(pledge))));
                    // A pledge keeps only its latest nonce, so a pledge that is listed twice must not be triggered
                    // concurrently.
                    synchronized (turns.computeIfAbsent(serial, first -> new Object())) {
                        return collect(pledge, PledgeFolder.of(folder, serial), again);
                    }
                })
                .stream()
                .distinct()
                .toList();
    }

    /** On the registrar's network, obtains each pledge's voucher and LDevID, and the domain's CA certificates. */
    public List<Result> submit(URI address) {
        Peer server = new Peer(toRegistrar, address);
        return eachPledge(Part.ENROLL_REQUEST, "collect", files -> {
            files.obtain(
                    Part.VOUCHER,
                    () -> server.post("requestvoucher", VOUCHER, files.read(Part.VOUCHER_REQUEST), VOUCHER));
            files.obtain(
                    Part.LDEVID,
                    () -> server.post("requestenroll", Signed.MEDIA_TYPE, files.read(Part.ENROLL_REQUEST), CERTS_ONLY));
            files.obtain(Part.CA_CERTIFICATES, () -> server.get("wrappedcacerts"));
            return "received its voucher and LDevID";
        });
    }

    /**
     * Back on the pledges' network, delivers the vouchers and certificates, and collects each pledge's signed status
     * reports.
     *
     * @param moved the new addresses of any pledges whose address has changed
     */
    public List<Result> deliver(List<Contact> moved) {
        return eachPledge(Part.CA_CERTIFICATES, "submit", files -> {
            Peer pledge = new Peer(
                    toPledges,
                    moved.stream()
                            .filter(contact -> contact.serial.equals(Optional.of(files.serial())))
                            .map(Contact::address)
                            .findFirst()
                            .orElseGet(
                                    () -> Values.webUrl(files.read(Part.ADDRESS).text())));
            requireSuccess(SignedStatus.VOUCHER, files.obtain(Part.VOUCHER_STATUS, () -> {
                Bytes status = SignerChecks.status(
                        files, SignedStatus.VOUCHER, pledge.postForStatus("svr", VOUCHER, files.read(Part.VOUCHER)));
                files.write(Part.ADDRESS, Bytes.utf8(pledge.address().toString()));
                return status;
            }));
            requireSuccess(SignedStatus.ENROLLMENT, files.obtain(Part.ENROLL_STATUS, () -> {
                pledge.post("scac", Signed.MEDIA_TYPE, files.read(Part.CA_CERTIFICATES), "*/*");
                return SignerChecks.status(
                        files,
                        SignedStatus.ENROLLMENT,
                        pledge.postForStatus("ser", CERTS_ONLY, files.read(Part.LDEVID)));
            }));
            return "the pledge accepted its voucher and its LDevID";
        });
    }

    /** Back on the registrar's network, forwards the status reports, whether they report success or failure. */
    public List<Result> report(URI address) {
        Peer server = new Peer(toRegistrar, address);
        return eachPledge(Part.VOUCHER_STATUS, "deliver", files -> {
            files.obtain(
                    Part.VOUCHER_STATUS_REPORTED,
                    () -> server.post("voucher_status", Signed.MEDIA_TYPE, files.read(Part.VOUCHER_STATUS), "*/*"));
            if (!files.has(Part.ENROLL_STATUS)) {
                return "reported its voucher status; the pledge has not given an enrollment status";
            }
            files.obtain(
                    Part.ENROLL_STATUS_REPORTED,
                    () -> server.post("enrollstatus", Signed.MEDIA_TYPE, files.read(Part.ENROLL_STATUS), "*/*"));
            return "reported its voucher status and enrollment status";
        });
    }

    /**
     * Asks each pledge in the directory for its bootstrapping status (BRSKI-PRM section 7.11). The result is the
     * pledge's own claim.
     */
    public List<Result> query() {
        return eachPledge(Part.ADDRESS, "collect", files -> {
            Item.Members query = Item.Members.NONE
                    .with("version", Item.of(1))
                    .with("serial-number", Item.of(files.serial()))
                    .with(
                            "created-on",
                            Item.of(Instant.now()
                                    .truncatedTo(ChronoUnit.SECONDS)
                                    .toString()))
                    .with("status-type", Item.of("bootstrap"));
            Signed answer = Signed.read(
                    new Peer(toPledges, Values.webUrl(files.read(Part.ADDRESS).text()))
                            .post("qps", Signed.MEDIA_TYPE, Signed.sign(query, own), Signed.MEDIA_TYPE));
            answer.signerChain();
            return SignedStatus.BOOTSTRAP
                    .in(answer)
                    .context()
                    .orElseThrow()
                    .require("pbs-details")
                    .asText("pbs-details");
        });
    }

    private Result collect(Peer pledge, PledgeFolder files, boolean again) {
        String serial = files.serial();
        if (again || !files.has(Part.VOUCHER_REQUEST)) {
            Trigger trigger = new Trigger(registrar, AgentSignedData.sign(serial, Instant.now(), own));
            Bytes request = SignerChecks.voucherRequest(files, pledge.post("tpvr", JSON, trigger.encode(), VOUCHER));
            // Discard the old files only now, so that they are kept for a pledge that is unreachable or has already
            // enrolled.
            files.startOver();
            files.write(Part.ADDRESS, Bytes.utf8(pledge.address().toString()));
            files.write(Part.VOUCHER_REQUEST, request);
        }
        files.obtain(Part.ENROLL_REQUEST, () -> SignerChecks.enrollRequest(files, enrollRequest(pledge)));
        return new Result(serial, true, "collected its voucher request and enrollment request");
    }

    private static Bytes enrollRequest(Peer pledge) {
        return pledge.post("tper", JSON, Json.write(Trigger.ENROLLMENT), Signed.MEDIA_TYPE);
    }

    private static void requireSuccess(SignedStatus kind, Bytes status) {
        StatusReport report = kind.in(Signed.read(status));
        if (!report.status()) {
            throw new VerificationException("the pledge reported: "
                    + SafeText.quoted(report.reason().orElse("")) + ". Run `report`, then run `collect --again`");
        }
    }

    private List<Result> eachPledge(Part needed, String earlierRun, Function<PledgeFolder, String> work) {
        return each(
                PledgeFolder.allIn(folder),
                PledgeFolder::serial,
                files -> files.has(needed)
                        ? new Result(files.serial(), true, work.apply(files))
                        : new Result(
                                files.serial(), false, "`" + earlierRun + "` has not succeeded for this pledge yet"));
    }

    private static <T> List<Result> each(List<T> pledges, Function<T, String> name, Function<T, Result> work) {
        ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE, Threads.named("agent"));
        try {
            return pledges.stream()
                    .map(pledge -> CompletableFuture.supplyAsync(
                            () -> {
                                try {
                                    return work.apply(pledge);
                                } catch (UnavailableException
                                        | MalformedException
                                        | VerificationException
                                        | UncheckedIOException e) {
                                    return new Result(name.apply(pledge), false, requireNonNull(e.getMessage()));
                                }
                            },
                            threads))
                    .toList()
                    .stream()
                    .map(Threads::await)
                    .toList();
        } finally {
            threads.shutdown();
        }
    }
}
