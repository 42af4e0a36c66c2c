"""The words of a derivation: its answer, its assumptions and its methods paragraph."""

from collections.abc import Iterator, Mapping

from bayes_secpois.analyses.derive import labels
from bayes_secpois.analyses.derive.case import Case
from bayes_secpois.analyses.derive.toxicity import Toxicity
from bayes_secpois.guidance import energy
from bayes_secpois.guidance.foods import FOODS, KEY_SPECIES_DAYS
from bayes_secpois.inference.ssd_likelihood import DISTRIBUTIONS
from bayes_secpois.results import references
from bayes_secpois.results.records import Estimate
from bayes_secpois.results.wording import estimate_cells, percent

_SOURCES = {
    "energy": ("Verbruggen (2014)", [references.VERBRUGGEN_2014]),
    "diet": ("Moermond and Verbruggen (2011)", [references.MOERMOND_2011]),
    "dose": ("Verbruggen (2014, §6)", [references.VERBRUGGEN_2014, references.MOERMOND_2011]),
    "added-risk": ("Smit et al. (2000)", [references.SMIT_2000]),
}
_HEADLINES = ("freshwater_water", "freshwater_fish", "terrestrial_soil", "human_water")


def cited(case: Case) -> list[str]:
    extra = [references.MOERMOND_2011] if case.assessment.human else []
    extra += [model.reference for model in case.models]
    return list(dict.fromkeys([*_SOURCES[case.assessment.method][1], *extra]))


def _question(case: Case) -> str:
    if not case.toxicity:
        return "the same standard with its factors uncertain"
    if case.assessment.threshold == "rule":
        return "the guidance's own rule with its inputs uncertain"
    return "the concentration that keeps 95% of bird and mammal species below their no-effect level"


def answer(
    case: Case, standards: Mapping[str, Estimate], shares: Mapping[str, Mapping[str, float]]
) -> list[str]:
    sentences = [case.assessment.note] if case.assessment.note else []
    if not standards:
        return [*sentences, "No standard could be determined."]
    name = next((name for name in _HEADLINES if name in standards), next(iter(standards)))
    estimate, cells = standards[name], estimate_cells(standards[name])
    method = case.assessment.method
    opening = (
        f"By the {method} method, the guidance value for {labels.in_sentence(name, method)} is "
        f"{cells['guidance']} {cells['unit']}."
    )
    if estimate.median is None:
        return [*sentences, f"{opening} Nothing was sampled, so there is no posterior."]
    if estimate.ess is None:
        return [*sentences, f"{opening} Its inputs are fixed, so it has no uncertainty to show."]
    where = "a typical ecosystem" if case.assessment.scope == "typical" else "any one site"
    sentences += [
        opening,
        f"Its posterior is {_question(case)}, for {where}: {cells['median']} {cells['unit']}, "
        f"with a 90% interval of {cells['interval']}.",
        f"The probability that the guidance value is at or below that, and so protective, is "
        f"{percent(estimate.p_protective)}.",
    ]
    if name in shares:
        source = max(shares[name], key=shares[name].__getitem__)
        sentences.append(
            f"The largest source of the uncertainty is {source} ({percent(shares[name][source])})."
        )
    return sentences


def _toxicity(case: Case, toxicity: Toxicity, sampled: bool) -> Iterator[str]:
    method, section, rule = case.assessment.method, toxicity.section, toxicity.rule
    basis = "the lowest" if rule.kind == "lowest" else f"the {DISTRIBUTIONS[rule.distribution]} HC5"
    caloric = ", and by 3 for caloric content" if method == "diet" else ""
    count = len(toxicity.species)
    basis = f"{basis} of {count} species" if count > 1 else "the one species listed"
    yield f"The guidance value takes {basis}, divided by {rule.factor:g}{caloric}."
    if sampled and case.assessment.threshold == "hc5":
        others = section.other_species_tested
        yield (
            f"The posterior has the HC5 of a {DISTRIBUTIONS[rule.distribution]} distribution, "
            f"under the {section.prior} prior, in place of that rule and its factor. "
            + (
                f"{others} more tested species are known only to lie above the lowest."
                if others
                else "The table is taken to hold every tested species; if it holds only the "
                "most sensitive, set other_species_tested."
            )
        )
    if method == "dose":
        key = section.key_species or "bird"
        other = next(name for name in KEY_SPECIES_DAYS if name != key)
        yield (
            f"The key species is a {key}, whose body weight is {KEY_SPECIES_DAYS[key]:g} times "
            f'its daily intake. With key_species = "{other}" it is {KEY_SPECIES_DAYS[other]:g}.'
        )
    for assumed, text in (
        ("fodder_energy", f"standard fodder of {energy.FODDER_KJ_KG:,.0f} kJ/kg is assumed"),
        ("default_intake", "body weight over intake is the default (rat 20, mouse 8.3, chicken 8)"),
    ):
        if rows := [str(level.study.row) for level in toxicity.levels if level.assumed == assumed]:
            yield f"For toxicity row{'s' * (len(rows) > 1)} {', '.join(rows)}, {text}."
    dosed = {level.study.group for level in toxicity.levels if "dose" in level.routes}
    for group, line in (("bird", "birds"), ("mammal", toxicity.mammal_line)):
        if method == "energy" and group in dosed:
            log_a, b = energy.DEE_LINES[line]
            name = {"mammals": "non-desert, non-marine eutherians"}.get(
                line, line.replace("_", " ")
            )
            yield f"log DEE = {log_a} + {b} log BW, the line for {name}."
    if toxicity.rates:
        yield (
            "Your metabolic rates update the DEE in the posterior, and not the guidance value."
            if any(level.dee_line for level in toxicity.species)
            else "Your metabolic rates are not used: no species' value came by the dose route."
        )


def assumptions(case: Case, sampled: bool) -> Iterator[str]:
    a, chain = case.assessment, case.chain
    if changes := case.loaded.changes:
        shown = (f"{k} = {v}" for k, v in changes.items() if not hasattr(v, "to_csv"))
        yield f"Changed for this run: {'; '.join(shown).replace('= None', 'removed') or 'a table'}."
    if case.toxicity:
        yield from _toxicity(case, case.toxicity, sampled)
    for factor in case.factors.values():
        yield f"{factor.slot.label}: {factor.origin}"
        yield from factor.model.assumptions if factor.model else ()
    if sampled and a.scope == "any-site":
        same = [f.slot.label for f in case.factors.values() if f.log_sd and not f.n]
        yield (
            "Fitted factors are drawn for a new ecosystem, which adds variability to uncertainty."
            + (f" Stated spreads stay as they are: {'; '.join(same)}." if same else "")
        )
    elif sampled:
        yield 'Factors are means across ecosystems. scope = "any-site" asks about one site.'
    contents = ", ".join(
        f"{labels.item_label(name)} {share:g}%"
        for name, food in chain.foods.items()
        if (share := food.percent(chain.normalisation))
    )
    yield (
        f"TMFs and BMFs are taken as ratios on {chain.normalisation} weight"
        + ("" if chain.normalisation == "wet" else f", with these contents: {contents}")
        + ". Standards in fish hold at trophic level 4, and those in water are dissolved."
    )
    for name, food in chain.foods.items():
        if food != FOODS.get(name):
            yield (
                f"Your composition of {labels.item_label(name)}: {food.energy_kj_g_dry:g} kJ/g dry "
                f"and {food.moisture_percent:g}% moisture."
            )
    if chain.monitored_level:
        yield f"The monitored fish is at trophic level {chain.monitored_level:g}."
    if chain.marine_step_in_water and (a.toxicity or a.biota_standard):
        yield "Marine biota equal freshwater biota; marine water is divided by the second BMF."
    if "bsaf" in case.factors:
        yield f"The soil has {a.soil.organic_carbon_percent:g}% organic carbon, where that matters."
    if "koc" in case.factors:
        matter = a.suspended_matter
        yield (
            f"Total water has {matter.freshwater_mg_l:g} mg/L of suspended matter "
            f"({matter.marine_mg_l:g} at sea) with {matter.organic_carbon_percent:g}% carbon."
        )
        if "kp_sediment" not in case.factors:
            yield f"The sediment has {a.sediment.organic_carbon_percent:g}% organic carbon."
    if human := a.human:
        yield (
            f"People of {human.body_weight_kg:g} kg eat {human.fish_kg_d:g} kg of fish a day, "
            f"which may bring {human.share_of_tdi:.0%} of a TDI of {human.tdi_ug_kg_d:g} µg/kg/d."
        )
    if a.method == "added-risk":
        yield "An MPA is an addition: MPC = MPA + background, and NC = MPA / 100 + background."
    if case.direct and sampled:
        yield "The HC5s of directly exposed species, and of all species, use the reference prior."


def methods(case: Case, sampled: bool) -> str:
    a, toxicity = case.assessment, case.toxicity
    parts = [
        f"Standards for {a.substance} were derived by the {a.method} method of "
        f"{_SOURCES[a.method][0]}, with factors on {case.chain.normalisation} weight."
    ]
    if not sampled:
        return parts[0]
    if toxicity and a.threshold == "hc5":
        parts.append(
            f"A {DISTRIBUTIONS[toxicity.rule.distribution]} species sensitivity distribution was "
            f"fitted to the chronic no-effect levels of {len(toxicity.species)} listed and "
            f"{toxicity.section.other_species_tested} unlisted (right-censored) species under the "
            f"{toxicity.section.prior} prior, allowing for the errors of converting each study; "
            "its 5th percentile replaced the assessment factor for species."
        )
    elif toxicity:
        parts.append("The guidance's rule was applied to draws of each species' no-effect level.")
    if fitted := [f"{f.slot.label} (n = {len(f.rows)})" for f in case.factors.values() if f.rows]:
        parts.append(f"Hierarchical log-normal models were fitted to: {'; '.join(fitted)}.")
    parts += [model.method for model in case.models]
    if any(factor.has_levels for factor in case.factors.values()):
        parts.append("Field BAFs were regressed on latent trophic levels, with the TMF as slope.")
    where = "their mean across ecosystems" if a.scope == "typical" else "a new ecosystem"
    parts.append(
        f"Factors were drawn for {where}. The food chain was applied to each posterior draw, "
        "choosing the critical food item draw by draw. Variance shares are Shapley effects."
    )
    return " ".join(parts)
