import { pointCount, slotsInUse, type Skin } from '../../prepare/geometry.ts';

/** A run of points that one specialisation of the skinning shader serves. */
export interface SlotGroup {
  influences: number;
  first: number;
  count: number;
}

/** The skin's points must be in the order of `groupPointsBySlots`. The last group has the most influences. */
export function slotGroups(skin: Skin): SlotGroup[] {
  const groups: SlotGroup[] = [];
  for (let point = 0; point < pointCount(skin); point++) {
    const used = slotsInUse(skin, point);
    const influences = used > 4 ? 8 : used;
    if (groups.at(-1)?.influences !== influences) groups.push({ influences, first: point, count: 0 });
    groups.at(-1)!.count++;
  }
  return groups;
}
