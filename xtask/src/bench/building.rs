//! A valid IFC4 model with the mix of a real export: mostly faceted geometry, with extrusions,
//! placements and property sets.

use super::data::{Data, Id, add, list};

const ELEMENTS_PER_STOREY: usize = 200;
/// One element in this many is a faceted solid; the others are extrusions.
const FACETED_EVERY: usize = 4;

struct Site {
    data: Data,
    context: Id,
    up: Id,
    east: Id,
}

/// A model of about `size` bytes.
pub fn building(size: usize, seed: u64) -> String {
    let mut data = Data::new("IFC4", seed);
    let (up, east) =
        (add!(data, "IFCDIRECTION((0.,0.,1.))"), add!(data, "IFCDIRECTION((1.,0.,0.))"));
    let origin = add!(data, "IFCCARTESIANPOINT((0.,0.,0.))");
    let world = add!(data, "IFCAXIS2PLACEMENT3D({origin},$,$)");
    let context = add!(data, "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{world},$)");
    let unit = add!(data, "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)");
    let units = add!(data, "IFCUNITASSIGNMENT(({unit}))");
    let mut site = Site { data, context, up, east };
    let project = site.rooted("IFCPROJECT", &format!("$,$,$,({context}),{units}"));
    let building = site.rooted("IFCBUILDING", "$,$,$,$,.ELEMENT.,$,$,$");
    site.rooted("IFCRELAGGREGATES", &format!("{project},({building})"));
    let mut storeys = Vec::new();
    while site.data.size() < size {
        storeys.push(site.storey());
    }
    site.rooted("IFCRELAGGREGATES", &format!("{building},{}", list(&storeys)));
    site.data.finish()
}

impl Site {
    /// An instance of a subtype of IfcRoot; `rest` follows its description.
    fn rooted(&mut self, entity: &str, rest: &str) -> Id {
        const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
        let digit = |_| char::from(DIGITS[self.data.below(64) as usize]);
        let guid: String = (0..21).map(digit).collect();
        let name = self.data.size();
        add!(self.data, "{entity}('2{guid}',$,'Item {name}',$,{rest})")
    }

    fn point(&mut self) -> Id {
        let [x, y, z] = [(); 3].map(|()| self.data.real(9000, 11));
        add!(self.data, "IFCCARTESIANPOINT(({x},{y},{z}))")
    }

    fn axes(&mut self) -> Id {
        let (point, up, east) = (self.point(), self.up, self.east);
        add!(self.data, "IFCAXIS2PLACEMENT3D({point},{up},{east})")
    }

    fn storey(&mut self) -> Id {
        let axes = self.axes();
        let placement = add!(self.data, "IFCLOCALPLACEMENT($,{axes})");
        let storey = self.rooted("IFCBUILDINGSTOREY", &format!("$,{placement},$,$,.ELEMENT.,0."));
        let elements: Vec<Id> =
            (0..ELEMENTS_PER_STOREY).map(|at| self.element(at, placement)).collect();
        self.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", &format!("{},{storey}", list(&elements)));
        storey
    }

    fn element(&mut self, number: usize, storey: Id) -> Id {
        let (entity, kind, solid) = match number % FACETED_EVERY {
            0 => ("IFCFURNITURE", "Brep", self.faceted()),
            _ => ("IFCWALL", "SweptSolid", self.extruded()),
        };
        let (axes, context) = (self.axes(), self.context);
        let placement = add!(self.data, "IFCLOCALPLACEMENT({storey},{axes})");
        let body = add!(self.data, "IFCSHAPEREPRESENTATION({context},'Body','{kind}',({solid}))");
        let shape = add!(self.data, "IFCPRODUCTDEFINITIONSHAPE($,$,({body}))");
        let element = self.rooted(entity, &format!("$,{placement},{shape},$,.NOTDEFINED."));
        for _ in 0..3 {
            let property = |at| {
                let length = self.data.real(5000, 3);
                add!(
                    self.data,
                    "IFCPROPERTYSINGLEVALUE('Length {at}',$,IFCPOSITIVELENGTHMEASURE({length}),$)"
                )
            };
            let properties = list(&(0..3).map(property).collect::<Vec<_>>());
            let set = self.rooted("IFCPROPERTYSET", &properties);
            self.rooted("IFCRELDEFINESBYPROPERTIES", &format!("({element}),{set}"));
        }
        element
    }

    fn extruded(&mut self) -> Id {
        let [x, y, depth] = [(); 3].map(|()| self.data.real(5000, 2));
        let profile = add!(self.data, "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{x},{y})");
        let (axes, up) = (self.axes(), self.up);
        add!(self.data, "IFCEXTRUDEDAREASOLID({profile},{axes},{up},{depth})")
    }

    fn faceted(&mut self) -> Id {
        let points: Vec<Id> = (0..100 + self.data.below(200)).map(|_| self.point()).collect();
        let face = |corners: &[Id]| {
            let outline = add!(self.data, "IFCPOLYLOOP({})", list(corners));
            let bound = add!(self.data, "IFCFACEOUTERBOUND({outline},.T.)");
            add!(self.data, "IFCFACE(({bound}))")
        };
        let faces = list(&points.windows(4).map(face).collect::<Vec<_>>());
        let shell = add!(self.data, "IFCCLOSEDSHELL({faces})");
        add!(self.data, "IFCFACETEDBREP({shell})")
    }
}
