"""How the files with each header are read."""

from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.execute(
        """
        CREATE TABLE planner.layouts (
            id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
            kind text NOT NULL,
            header text NOT NULL,
            header_key text NOT NULL,
            options jsonb NOT NULL,
            reading text NOT NULL,
            file text NOT NULL,
            learned_at timestamptz NOT NULL DEFAULT now(),
            UNIQUE (kind, header_key)
        )
        """
    )


def downgrade() -> None:
    op.execute("DROP TABLE planner.layouts")
