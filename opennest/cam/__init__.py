"""Plans how one sheet is cut: from its layout to a toolpath that belongs to no controller. Start at `plan.plan_sheet`.

contour    A path of a part as it was drawn: its outline, a hole, a mark or a slit.
kerf       The width of the cut. On a router it is the tool's diameter.
beam       A laser, plasma or waterjet: any cutter that pierces and then cuts right through in one pass.
loop       The closed centre line of a cut, half a kerf into the scrap from its contour.
along      A place on a loop, as the distance from the loop's start. A span is the stretch between two such places.
slug       The scrap that a hole's cut frees.
skeleton   The scrap that is left of the sheet between the parts.
rapid      A move between two cuts, with the beam off or the tool raised.

The modules, by the step that they serve:

Add the names to the marks          etched_names
Offset each shape for the kerf      kerf_offset, sheet_context
Place the tabs                      tabs
Find what is not cut                common_lines, gouge_avoidance, rest_material
Order the parts and their holes     order, travelling_salesman, held_scrap
Plan each part, contour by contour  part_planner, start_points, contour_plan, placed_moves
  with a beam                       beam_cutting, leads, lead_shapes, compensation
    passes, fills and their order   beam_operations, fills, fill_lines
  with a plasma, also               pierce_points, lead_register, chains, tight_corners
  with a router                     router_cutting, tool_moves, dogbones, slugs
A router's pockets, drills, tools   inside_work, recess_cutting, pocket_rings
Add the cut-offs, then the rapids   cut_offs, rapids
Describe the result                 toolpath
"""
