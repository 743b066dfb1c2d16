"""`check --store` keeps what a run found, in the form that later runs read."""

from pacecheck.checking import catalog, necessity, witness_store
from pacecheck.checking.engines import Options, run_engine
from pacecheck.checking.results import assemble
from pacecheck.counterexamples import witness as witnesses


def test_stored_witnesses_are_found_again(tmp_path, monkeypatch):
    joins, false = catalog.find("lem:join-closure"), catalog.find("note:total-variation")
    findings = {
        claim.id: [run_engine(claim, engine, Options()) for engine in ("kernel", "exact")]
        for claim in (*joins.parts, *false.parts)
    }
    data = assemble([joins, false], findings, Options(), seconds=0)
    before = necessity.witnesses_for(joins.parts[0], 0, search=False)
    monkeypatch.setattr(witnesses, "STORE", tmp_path)
    monkeypatch.setattr(witness_store, "STORE", tmp_path)
    witness_store.store_witnesses(data)
    assert "A1" in before
    assert necessity.witnesses_for(joins.parts[0], 0, search=False) == before
    assert witnesses.stored_witness(false.id)["claim"] == false.id
