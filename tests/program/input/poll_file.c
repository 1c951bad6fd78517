// umockdev's device node is a plain file, which epoll refuses. This watches something that is
// always ready in its place, and slows the loop that would then spin.
#define _GNU_SOURCE
#include <errno.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

int epoll_ctl(int epoll, int operation, int file, struct epoll_event *event) {
    long result = syscall(SYS_epoll_ctl, epoll, operation, file, event);
    if (result < 0 && errno == EPERM && operation == EPOLL_CTL_ADD) {
        result = syscall(SYS_epoll_ctl, epoll, operation, eventfd(0, 0), event);
    }
    return (int)result;
}

int epoll_wait(int epoll, struct epoll_event *events, int most, int timeout) {
    usleep(200);
    return epoll_pwait(epoll, events, most, timeout, NULL);
}
