"""A figure's file that a page does not write unasked is made when it is named, or when the config asks."""

FIGURES = "results/report/ar/figures"


def test_a_named_file_is_made_linked_to_and_kept_up_with_its_page(tiny):
    traces, spread = (tiny.folder / FIGURES / name for name in ("traces_data.pdf", "brooks_gelman_data.svg"))
    assert not list(traces.parent.glob("traces*")) and not spread.exists()
    page = tiny.results / "report/ar/index.html"
    assert "chain_plots: true" in page.read_text("utf-8")

    assert tiny.run(f"{FIGURES}/{traces.name}") == {"render_model/report/ar": True}
    assert traces.read_bytes().startswith(b"%PDF")
    assert f'href="figures/{traces.name}"' in page.read_text("utf-8")
    tiny.run(f"{FIGURES}/{spread.name}")
    assert traces.exists() and spread.exists()
    assert tiny.run() == {}

    tiny.set_key("report", "{languages: [en], chain_plots: true}")
    traces.unlink()
    assert tiny.run()["render_model/report/ar"]
    assert traces.exists() and (traces.parent / "brooks_gelman_parameters_data.png").exists()


def test_snakemakes_own_report_packs_the_main_figures(tiny):
    assert tiny.attempt("--report", "packed.html").returncode == 0
    packed = (tiny.folder / "packed.html").read_text("utf-8")
    assert "densities_data.png" in packed
