const TICKS_PER_SECOND = 46186158000;

export const array = (name, values) => `${name}: *${values.length} {\n a: ${values.join(',')}\n}`;

export function properties(entries) {
  const typeOf = (name) => (name.endsWith('Color') ? 'Color' : 'Number');
  const lines = Object.entries(entries).map(
    ([name, value]) => `P: "${name}", "${typeOf(name)}", "", "A",${value}`,
  );
  return `Properties70: {\n${lines.join('\n')}\n}`;
}

export const layer = (kind, mapping, data) =>
  `LayerElement${kind}: 0 {\nMappingInformationType: "${mapping}"\nReferenceInformationType: "Direct"\n${data}\n}`;

/** Builds an ASCII FBX file. Methods return the id of what they add. */
export class TinyFbx {
  objects = [];
  connections = [];

  constructor(settings = { UnitScaleFactor: 100 }) {
    this.settings = settings;
  }

  add(kind, name, type, body, parent, property) {
    const id = this.objects.length + 1;
    this.objects.push(`${kind}: ${id}, "${kind}::${name}", "${type}" {\n${body.join('\n')}\n}`);
    if (parent !== undefined) this.connect(id, parent, property);
    return id;
  }

  connect(from, to, property) {
    this.connections.push(property ? `C: "OP",${from},${to}, "${property}"` : `C: "OO",${from},${to}`);
  }

  node(name, type, values = {}, parent = 0) {
    return this.add('Model', name, type, [properties({ InheritType: 1, ...values })], parent);
  }

  /** A unit square in the XY plane, as one polygon unless told otherwise. */
  square(node, layers = [], polygons = [0, 1, 2, -4]) {
    const body = [
      array('Vertices', [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]),
      array('PolygonVertexIndex', polygons),
      layer('Normal', 'ByVertice', array('Normals', [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1])),
      layer('UV', 'ByVertice', array('UV', [0, 0, 1, 0, 1, 1, 0, 1])),
    ];
    return this.add('Geometry', 'square', 'Mesh', [...body, ...layers], node);
  }

  /** `clusters` are [joint, its height when bound, vertices, weights]. */
  skin(geometry, clusters) {
    const skin = this.add('Deformer', '', 'Skin', [], geometry);
    for (const [joint, y, vertices, weights] of clusters) {
      const matrix = array('Transform', [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -y, 0, 1]);
      const body = [array('Indexes', vertices), array('Weights', weights), matrix];
      this.connect(joint, this.add('Deformer', '', 'Cluster', body, skin));
    }
  }

  /** Returns the take's layer. */
  take(name) {
    return this.add('AnimationLayer', '', '', [], this.add('AnimationStack', name, '', []));
  }

  /** `curves` maps an axis to keys a second apart, or to { times, values, flags, slopes }. */
  animate(take, target, property, curves) {
    const channel = this.add('AnimationCurveNode', '', '', [], take);
    this.connect(channel, target, property);
    for (const [axis, curve] of Object.entries(curves)) {
      const {
        values,
        times = values.map((_, key) => key),
        flags = 4,
        slopes = [0, 0],
      } = Array.isArray(curve) ? { values: curve } : curve;
      const body = [
        array(
          'KeyTime',
          times.map((time) => time * TICKS_PER_SECOND),
        ),
        array('KeyValueFloat', values),
        array('KeyAttrFlags', [flags]),
        array('KeyAttrDataFloat', new Int32Array(Float32Array.of(...slopes, 0, 0).buffer)),
        array('KeyAttrRefCount', [values.length]),
      ];
      this.add('AnimationCurve', '', '', body, channel, `d|${axis}`);
    }
  }

  bytes() {
    return new TextEncoder().encode(`; FBX 7.4.0 project file
FBXHeaderExtension: {\nFBXVersion: 7400\n}
GlobalSettings: {\n${properties(this.settings)}\n}
Objects: {\n${this.objects.join('\n')}\n}
Connections: {\n${this.connections.join('\n')}\n}`);
  }
}
