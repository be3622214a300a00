package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.message.AuditLog;

@DisplayName("RFC 8995 section 5.6: every voucher is logged")
class CrashTest {
    private static final int KILLS = 3;
    private static final int CLIENTS = 12;
    private static final int ANSWERS_BEFORE_A_KILL = 60;
    private static final int KILLED = 128 + 9;

    private final Queue<Artifact> answered = new ConcurrentLinkedQueue<>();

    @Test
    @DisplayName("each voucher that was answered is in the log, though the server is killed under load again and again")
    void killedUnderLoad(@TempDir Path folder) throws Exception {
        Customer customer = new Customer(folder);
        ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
        try {
            for (int round = 0; round < KILLS; round++) {
                killUnderLoad(customer, clients);
            }
        } finally {
            clients.shutdownNow();
        }
        assertThat(answered).hasSizeGreaterThanOrEqualTo(KILLS * ANSWERS_BEFORE_A_KILL);
        try (MasaProcess masa = customer.serve(MasaProcess.LAUNCHER)) {
            for (Artifact request : answered) {
                assertThat(AuditLog.decode(customer.post(masa, "requestauditlog", request))
                                .events())
                        .extracting(AuditLog.Event::nonce)
                        .containsExactly(request.data().get(Leaf.NONCE).map(Nonce::toString));
            }
        }
    }

    private void killUnderLoad(Customer customer, ExecutorService clients) throws Exception {
        try (MasaProcess masa = customer.serve(MasaProcess.LAUNCHER)) {
            CountDownLatch answers = new CountDownLatch(ANSWERS_BEFORE_A_KILL);
            List<CompletableFuture<Void>> load = IntStream.range(0, CLIENTS)
                    .mapToObj(i -> Format.values()[i % Format.values().length])
                    .map(format ->
                            CompletableFuture.runAsync(() -> askUntilCutOff(customer, masa, format, answers), clients))
                    .toList();
            assertThat(answers.await(2, TimeUnit.MINUTES)).isTrue();
            assertThat(masa.kill()).isEqualTo(KILLED);
            load.forEach(each -> assertThatThrownBy(each::join).hasCauseInstanceOf(IOException.class));
        }
    }

    private void askUntilCutOff(Customer customer, MasaProcess masa, Format format, CountDownLatch answers) {
        while (true) {
            Artifact request = customer.request(format);
            customer.post(masa, "requestvoucher", request);
            answered.add(request);
            answers.countDown();
        }
    }
}
