"""Blender's side of race.py: two frames of the forest in Cycles, then a Poisson scatter as large."""
import json
import resource
import time
from math import radians
from pathlib import Path
from typing import Any

import bpy
import numpy as np

FOLDER = Path.cwd()


def place(data: Any) -> Any:
    thing = bpy.data.objects.new(data.name, data)
    bpy.context.collection.objects.link(thing)
    return thing


def wire(tree: Any, kind: str, inputs: dict[Any, Any]) -> Any:
    """A new node, whose inputs are constants or other nodes' outputs."""
    node = tree.nodes.new(kind)
    for name, source in inputs.items():
        if isinstance(source, bpy.types.NodeSocket):
            tree.links.new(source, node.inputs[name])
        else:
            node.inputs[name].default_value = source
    return node


def matte(color: list[float], translucency: float = 0, is_leaf: bool = False) -> Any:
    material = bpy.data.materials.new("matte")
    material.use_nodes = True
    tree = material.node_tree

    def shader(kind: str, inputs: dict[Any, Any]) -> Any:
        return wire(tree, f"ShaderNode{kind}", inputs).outputs[0]

    surface = shader("BsdfDiffuse", {"Color": [*color, 1]})
    if translucency:
        surface = shader("MixShader", {0: translucency, 1: surface,
                                       2: shader("BsdfTranslucent", {"Color": [*color, 1]})})
    if is_leaf:
        mask = shader("TexImage", {})
        mask.node.image = bpy.data.images.load(str(FOLDER / "leaf.png"))
        mask.node.interpolation = "Closest"
        surface = shader("MixShader", {0: mask, 1: shader("BsdfTransparent", {}), 2: surface})
    tree.links.new(surface, tree.nodes["Material Output"].inputs["Surface"])
    return material


def modifier(thing: Any) -> tuple[Any, Any]:
    """Geometry nodes on `thing`: the tree, and the output that gives its own geometry."""
    tree = thing.modifiers.new("made", "NODES").node_group = bpy.data.node_groups.new("made", "GeometryNodeTree")
    for sockets in (tree.inputs, tree.outputs):
        sockets.new("NodeSocketGeometry", "Geometry")
    return tree, wire(tree, "NodeGroupInput", {}).outputs[0]


def add_ground(lines: Any, heights: Any, color: list[float]) -> Any:
    side = len(lines)
    corners = [row * side + column for row in range(side - 1) for column in range(side - 1)]
    mesh = bpy.data.meshes.new("ground")
    mesh.from_pydata([(x, y, z) for y, row in zip(lines, heights) for x, z in zip(lines, row)], [],
                     [(at, at + 1, at + side + 1, at + side) for at in corners])
    mesh.materials.append(matte(color))
    return place(mesh)


def import_trees(job: dict[str, Any]) -> Any:
    trees = bpy.data.collections.new("trees")
    for name, color in job["leaves"].items():
        bpy.ops.wm.obj_import(filepath=str(FOLDER / f"{name}.obj"), up_axis="Z", forward_axis="Y")
        (tree,) = bpy.context.selected_objects
        tree.name = name
        for slot in tree.material_slots:
            slot.material = matte(color, job["translucency"], True) if "leaf" in slot.name else matte(job["bark"])
        bpy.context.collection.objects.unlink(tree)
        trees.objects.link(tree)
    return trees


def add_forest(forest: Any, trees: Any) -> Any:
    points = bpy.data.meshes.new("forest")
    points.vertices.add(len(forest["scales"]))
    points.vertices.foreach_set("co", forest["places"].ravel())
    thing = place(points)
    tree, geometry = modifier(thing)

    def column(name: str) -> Any:
        points.attributes.new(name, "FLOAT", "POINT").data.foreach_set("value", forest[name].astype(np.float32))
        node = wire(tree, "GeometryNodeInputNamedAttribute", {"Name": name})
        return [output for output in node.outputs if output.enabled][0]

    # Blender numbers a collection's children by their names.
    models = wire(tree, "GeometryNodeCollectionInfo",
                  {"Collection": trees, "Separate Children": True, "Reset Children": True})
    planted = wire(tree, "GeometryNodeInstanceOnPoints", {
        "Points": geometry, "Instance": models.outputs[0], "Pick Instance": True,
        "Instance Index": column("trees"), "Scale": column("scales"),
        "Rotation": wire(tree, "ShaderNodeCombineXYZ", {"Z": column("turns")}).outputs[0]})
    wire(tree, "NodeGroupOutput", {0: planted.outputs[0]})
    return thing


def light_and_frame(scene: Any, job: dict[str, Any]) -> None:
    camera = scene.camera = place(bpy.data.cameras.new("camera"))
    camera.location = job["eye"]
    camera.rotation_euler = (radians(90 + job["pitch"]), 0, radians(-job["heading"]))
    camera.data.angle, camera.data.clip_end = radians(job["fov"]), 1e6
    sun = place(bpy.data.lights.new("sun", "SUN"))
    sun.rotation_euler = (radians(90 - job["sun"][1]), 0, radians(180 - job["sun"][0]))
    sun.data.angle, sun.data.energy = 0, job["irradiance"]
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = job["sky"]
    for owner, settings in (
            (scene.render, {"engine": "CYCLES", "resolution_x": job["width"], "resolution_y": job["rows"]}),
            (scene.render.image_settings, {"file_format": "OPEN_EXR"}),
            # Cycles does not count the first hit as a bounce.
            (scene.cycles, {"samples": job["samples"], "use_adaptive_sampling": False, "use_denoising": False,
                            "pixel_filter_type": "BOX", "sample_clamp_indirect": 0,
                            "transparent_max_bounces": 256, "max_bounces": job["bounces"] - 1,
                            "diffuse_bounces": job["bounces"] - 1})):
        for name, value in settings.items():
            setattr(owner, name, value)


def scattered_a_second(ground: Any, count: int) -> float:
    density = count / (ground.dimensions.x * ground.dimensions.y)
    tree, geometry = modifier(ground)
    scatter = wire(tree, "GeometryNodeDistributePointsOnFaces", {"Mesh": geometry})
    scatter.distribute_method = "POISSON"
    # These two give about `count` points.
    scatter.inputs["Density Max"].default_value = 2.6 * density
    scatter.inputs["Distance Min"].default_value = 0.64 / density ** 0.5
    vertices = wire(tree, "GeometryNodePointsToVertices", {"Points": scatter.outputs[0]})
    wire(tree, "NodeGroupOutput", {0: vertices.outputs[0]})
    began = time.perf_counter()
    made = ground.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return len(made.data.vertices) / (time.perf_counter() - began)


def main() -> None:
    job, forest = json.loads((FOLDER / "job.json").read_text()), np.load(FOLDER / "forest.npz")
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    ground = add_ground(forest["lines"], forest["heights"], job["ground"])
    plants = add_forest(forest, import_trees(job))
    light_and_frame(scene, job)
    result: dict[str, float] = {}
    for seed in range(2):
        scene.cycles.seed, scene.render.filepath = seed, str(FOLDER / f"cycles{seed}.exr")
        began = time.perf_counter()
        bpy.ops.render.render(write_still=True)
        result.setdefault("first_frame", time.perf_counter() - began)
        result.setdefault("peak_mb", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
    bpy.data.objects.remove(plants)
    bpy.context.view_layer.update()
    result["scattered_a_second"] = scattered_a_second(ground, len(forest["scales"]))
    (FOLDER / "cycles.json").write_text(json.dumps(result))


main()
