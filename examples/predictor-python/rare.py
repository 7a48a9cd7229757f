#!/usr/bin/python3
"""A minimal predictor: each rare feature of a goal votes for the tactics seen with it.

It needs the modules that protoc makes from predictor.proto; see docs/predictors.md.
"""
import os
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Iterator

import grpc
import predictor_pb2 as pb
import predictor_pb2_grpc as service

Model = dict[int, Counter[str]]  # for each feature, how often each tactic was used


class Rare(service.PredictorServicer):
    def __init__(self) -> None:
        # All state goes by the model's number, so no search can see its future.
        self.models: dict[int, Model] = defaultdict(lambda: defaultdict(Counter))

    def Describe(self, request: pb.DescribeRequest, context: object) -> pb.Description:
        return pb.Description(name="rare")

    def Learn(self, lessons: Iterator[pb.Lesson], context: object) -> pb.Done:
        for lesson in lessons:
            model = self.models[lesson.model]
            for call in lesson.calls:
                tactic = sys.intern(call.tactic)
                for feature in call.goal.features:
                    model[feature][tactic] += 1
        return pb.Done()

    def Drop(self, request: pb.DropRequest, context: object) -> pb.Done:
        self.models.pop(request.model, None)
        return pb.Done()

    def RankTactics(self, query: pb.Query, context: object) -> pb.Ranking:
        model = self.models[query.model]
        votes: dict[str, float] = defaultdict(float)
        for seen in sorted((model[f] for f in query.goal.features if f in model), key=len)[:20]:
            for tactic, count in seen.most_common(50):
                votes[tactic] += count**0.5 / len(seen)
        best = sorted(votes, key=votes.__getitem__, reverse=True)[: query.limit]
        return pb.Ranking(ranked=[pb.Ranked(text=tactic, score=votes[tactic]) for tactic in best])


def main() -> None:
    if os.environ.get("TACTICD_PLUGIN") != "predictor":
        sys.exit("This is a predictor for tacticd. Try: tacticd plugins check " + sys.argv[0])
    socket = os.path.join(tempfile.mkdtemp(dir=os.environ.get("PLUGIN_UNIX_SOCKET_DIR")), "socket")
    server = grpc.server(ThreadPoolExecutor(max_workers=8))
    service.add_PredictorServicer_to_server(Rare(), server)
    server.add_insecure_port("unix:" + socket)
    server.start()
    # go-plugin's handshake: its version, the contract's, and where to connect.
    print(f"1|1|unix|{socket}|grpc", flush=True)
    daemon = os.getppid()
    while os.getppid() == daemon:
        time.sleep(1)
    server.stop(None)


if __name__ == "__main__":
    main()
