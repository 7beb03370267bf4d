FROM denoland/deno:2.9.6
WORKDIR /app
ENV DENO_DIR=/app/.deno DENO_NO_UPDATE_CHECK=1 NO_COLOR=1 ORRERY_HOST=0.0.0.0

COPY deno.json deno.lock package.json ./
RUN deno install --frozen

COPY dev.ts main.ts ./
COPY islands islands
COPY lib lib
COPY routes routes
COPY static static
# Nothing can be written later, so everything is built and compiled now.
RUN deno task build && deno cache --frozen lib/cli/main.ts _fresh/server.js

# As in the start task. Left to itself, V8 sizes its heap by the memory of the machine.
ENV DENO_V8_FLAGS=--max-semi-space-size=4,--heap-growing-percent=5,--no-memory-pool,--memory-saver-mode,--initial-old-space-size=200
# Left to itself, glibc keeps freed memory, and apart for each thread.
ENV GLIBC_TUNABLES=glibc.malloc.mmap_threshold=65536:glibc.malloc.arena_max=1
# A number, since the kubelet cannot check a name against runAsNonRoot. Any other will do as well.
USER 65532:65532
EXPOSE 8000
ENTRYPOINT ["deno", "run", "-A", "--cached-only", "--node-modules-dir=manual", "/app/lib/cli/main.ts"]
