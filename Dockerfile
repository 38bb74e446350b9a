FROM python:3.12-slim

WORKDIR /opt/planner
COPY requirements/cluster.txt requirements/sql.txt requirements/
RUN pip install --no-cache-dir --no-deps --requirement requirements/cluster.txt \
    --requirement requirements/sql.txt
COPY pyproject.toml README.md ./
COPY docs/glossary.md docs/
COPY migrations migrations
COPY planner planner
RUN pip install --no-cache-dir --no-deps . \
    && useradd --uid 1000 --create-home planner \
    && install --directory --owner planner /inbox

USER planner
WORKDIR /home/planner
EXPOSE 8000
ENTRYPOINT ["planner"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
