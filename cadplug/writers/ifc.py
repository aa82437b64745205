"""A copy of the model with flow, velocity and pressure in property sets, one set for each case."""

from __future__ import annotations

import uuid
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ifcopenshell import guid

from cadplug.study import Study
from solver.network import Network
from solver.results import CaseResult

_PREFIX = "Cadplug_"
_MEASURES = {
    "Flow": "IfcVolumetricFlowRateMeasure",
    "Velocity": "IfcLinearVelocityMeasure",
    "Pressure": "IfcPressureMeasure",
    "InletPressure": "IfcPressureMeasure",
    "OutletPressure": "IfcPressureMeasure",
    "Fill": "IfcRatioMeasure",
}
_Figures = dict[str, float]


def write(study: Study, path: Path) -> None:
    model: Any = next(sketch.document for sketch in study.sketches if sketch.format == "ifc")
    # The open model is left as it was read, for the other writers and for the next call.
    model.begin_transaction()
    try:
        _remove_earlier(model)
        _Annotator(model, study).annotate()
        text = model.to_string()
    finally:
        model.discard_transaction()
    path.write_bytes(text.encode())


def _remove_earlier(model: Any) -> None:
    """Results of an earlier run must not stand beside these."""
    ours = [each for each in model.by_type("IfcPropertySet") if str(each.Name).startswith(_PREFIX)]
    relations = [
        other for each in ours for other in model.get_inverse(each) if other.is_a("IfcRelDefinesByProperties")
    ]
    parts = [part for each in ours for owned in each.HasProperties or () for part in model.traverse(owned)]
    for entity in (*relations, *ours):
        model.remove(entity)
    # Properties, then derived units, their elements and SI units: each once nothing else uses it.
    order = ("IfcProperty", "IfcDerivedUnit", "IfcDerivedUnitElement", "IfcSIUnit")
    for layer in [sorted({part.id() for part in parts if part.is_a(kind)}) for kind in order]:
        for number in layer:
            if not model.get_total_inverses(model.by_id(number)):
                model.remove(model.by_id(number))


def _figures(network: Network, case: CaseResult) -> dict[str, _Figures]:
    """By GlobalId. An element that spans several of the network's pipes shows the one that carries most."""
    figures: dict[str, _Figures] = defaultdict(dict)
    for pipe_id, result in sorted(case.pipes.items(), key=lambda item: abs(item[1].flow)):
        pipe = network.pipes[pipe_id]
        ends = [case.nodes.get(end) for end in (pipe.start, pipe.end)][:: 1 if result.flow >= 0 else -1]
        inlet, outlet = (end.pressure if end else None for end in ends)
        values = {"Flow": abs(result.flow), "Velocity": result.velocity, "Fill": result.fill}
        values |= {"InletPressure": inlet, "OutletPressure": outlet}
        for source in pipe.sources:
            figures[source] = {name: value for name, value in values.items() if value is not None}
    for node_id, at_node in case.nodes.items():
        for source in network.nodes[node_id].sources:
            if at_node.pressure is not None:
                figures[source]["Pressure"] = at_node.pressure
            if at_node.outflow:
                figures[source].setdefault("Flow", abs(at_node.outflow))
    return figures


class _Annotator:
    def __init__(self, model: Any, study: Study) -> None:
        self._model = model
        self._study = study
        self._units: dict[str, Any] = {}

    def annotate(self) -> None:
        run = self._property("RunId", "IfcIdentifier", self._study.run_id)
        for project in self._model.by_type("IfcProject")[:1]:
            self._attach(project, f"{_PREFIX}Run", [run])
        elements: dict[str, Any] = {}
        for element in self._model.by_type("IfcElement"):
            name = str(element.GlobalId)
            elements[f"{name}#{element.id()}" if name in elements else name] = element
        for name, figures in self._sets():
            for source, values in figures.items():
                if source in elements and values:
                    properties = [
                        self._property(key, _MEASURES[key], float(value)) for key, value in values.items()
                    ]
                    self._attach(elements[source], name, [*properties, run])

    def _sets(self) -> Iterator[tuple[str, dict[str, _Figures]]]:
        """A fixture is in several systems, so a set is named for its system as well as its case."""
        for system in self._study.systems:
            for case in system.cases:
                yield f"{_PREFIX}{system.network.name}_{case.name}"[:255], _figures(system.network, case)

    def _attach(self, element: Any, name: str, properties: list[Any]) -> None:
        history = element.OwnerHistory
        set_id, relation_id = (
            guid.compress(
                uuid.uuid5(uuid.NAMESPACE_OID, f"{part} {name} {element.GlobalId} {element.id()}").hex
            )
            for part in ("set", "relation")
        )
        held = self._model.create_entity("IfcPropertySet", set_id, history, name, None, properties)
        self._model.create_entity(
            "IfcRelDefinesByProperties", relation_id, history, None, None, [element], held
        )

    def _property(self, name: str, measure: str, value: float | str) -> Any:
        """Each value carries its SI unit, whatever units the project has."""
        typed = self._model.create_entity(measure, value)
        if measure not in self._units:
            self._units[measure] = self._unit(measure)
        return self._model.create_entity("IfcPropertySingleValue", name, None, typed, self._units[measure])

    def _unit(self, measure: str) -> Any:
        create = self._model.create_entity
        if measure == "IfcPressureMeasure":
            return create("IfcSIUnit", UnitType="PRESSUREUNIT", Name="PASCAL")
        if measure not in ("IfcVolumetricFlowRateMeasure", "IfcLinearVelocityMeasure"):
            return None
        is_flow = measure == "IfcVolumetricFlowRateMeasure"
        metre = create("IfcSIUnit", UnitType="LENGTHUNIT", Name="METRE")
        second = create("IfcSIUnit", UnitType="TIMEUNIT", Name="SECOND")
        elements = [
            create("IfcDerivedUnitElement", metre, 3 if is_flow else 1),
            create("IfcDerivedUnitElement", second, -1),
        ]
        return create(
            "IfcDerivedUnit", elements, "VOLUMETRICFLOWRATEUNIT" if is_flow else "LINEARVELOCITYUNIT"
        )
