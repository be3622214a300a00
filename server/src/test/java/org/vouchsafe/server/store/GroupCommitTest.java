package org.vouchsafe.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.internal.Threads;

@DisplayName("Group commit")
class GroupCommitTest extends WithSampleStore {
    private final Semaphore entered = new Semaphore(0);
    private final Semaphore released = new Semaphore(0);

    @BeforeEach
    void closeTheGate() {
        entered.drainPermits();
        released.drainPermits();
    }

    @Test
    @DisplayName("those who came during one transaction share the next, and none is answered before its commit")
    void groups() {
        try (GroupCommit<Long, String> commits = gated()) {
            CompletableFuture<String> first = firstInProgress(commits);
            List<CompletableFuture<String>> later =
                    Stream.of(2L, 3L, 4L).map(commits::submit).toList();
            assertThat(first).isNotDone();
            assertThat(ids()).isEmpty();
            released.release(2);
            assertThat(first.join()).isEqualTo("1 in [1]");
            assertThat(later.stream().map(CompletableFuture::join))
                    .containsExactly("2 in [2, 3, 4]", "3 in [2, 3, 4]", "4 in [2, 3, 4]");
            assertThat(ids()).containsExactly(1L, 2L, 3L, 4L);
        }
    }

    @Test
    @DisplayName("a group that fails, fails for all of its members, and for no later one")
    void failure() {
        try (GroupCommit<Long, String> commits = gated()) {
            firstInProgress(commits);
            List<CompletableFuture<String>> doomed =
                    Stream.of(2L, 1L).map(commits::submit).toList();
            released.release(3);
            doomed.forEach(each -> assertThatThrownBy(() -> Threads.await(each)).isInstanceOf(StoreException.class));
            assertThat(commits.submit(3L).join()).isEqualTo("3 in [3]");
            assertThat(ids()).containsExactly(1L, 3L);
        }
    }

    @Test
    @DisplayName("the queue is bounded, and closing writes all that it took")
    void bounded() {
        List<CompletableFuture<String>> taken = new ArrayList<>();
        try (GroupCommit<Long, String> commits = gated()) {
            taken.add(firstInProgress(commits));
            assertThatThrownBy(() -> LongStream.range(2, 100_000).forEach(id -> taken.add(commits.submit(id))))
                    .isInstanceOf(StoreException.class);
            released.release(taken.size());
        }
        assertThat(taken).allMatch(CompletableFuture::isDone);
        assertThat(ids()).hasSameSizeAs(taken);
    }

    private CompletableFuture<String> firstInProgress(GroupCommit<Long, String> commits) {
        CompletableFuture<String> first = commits.submit(1L);
        entered.acquireUninterruptibly();
        return first;
    }

    /** Each transaction writes its rows, then waits to be released. */
    private GroupCommit<Long, String> gated() {
        return new GroupCommit<>(database, (sql, group) -> {
            group.forEach(id -> insert(sql, id, "entry"));
            entered.release();
            released.acquireUninterruptibly();
            String members = " in " + group;
            return group.stream().map(id -> id + members).toList();
        });
    }
}
