"""The table of the edge banding to have ready, which the saw plan and the set-up sheets share."""

from opennest.model.job import Job
from opennest.paperwork.pdf.flow import SMALL, Column, Flow, Styled
from opennest.sawing.parts_list import band_totals


def add_banding_table(flow: Flow, job: Job) -> None:
    """Writes the total of each kind of band, if any placed part has one."""
    if bands := band_totals(job):
        flow.heading("Edge banding")
        columns = [Column("Kind", stretch=1), Column("Edges", "right"), Column("Length", "right")]
        flow.table(columns, ([band.kind, str(band.edges), Styled(band.length_text)] for band in bands))
        flow.paragraph("Lengths are those of the finished edges. Add your own overhang for each edge.", SMALL)
