//! Coordinate systems: how they are named, and when two are one.

use crate::*;

/// Esri's text for a zone of UTM, which has no code.
fn prj(datum: &str, flattening: &str, meridian: i32, northing: i32) -> String {
    format!(
        r#"PROJCS["{datum}_UTM",GEOGCS["GCS_{datum}",DATUM["D_{datum}",SPHEROID["S",6378137.0,{flattening}]],
        PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],
        PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",{northing}],PARAMETER["Central_Meridian",{meridian}],
        PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#
    )
}

/// The system that two inputs have in common, and the warnings.
fn common(first: &str, second: &str) -> Result<(String, Vec<String>), Error> {
    let mut common = CommonCrs::default();
    common.add("one", Crs::new(first).as_ref())?;
    common.add("two", Crs::new(second).as_ref())?;
    let (crs, warnings) = common.finish();
    Ok((crs.unwrap().as_str().into(), warnings))
}

#[test]
fn a_code_has_many_spellings() {
    let cases = [
        ("epsg:25832", "EPSG:25832"),
        ("urn:ogc:def:crs:EPSG:6.6:25832", "EPSG:25832"),
        ("urn:x-ogc:def:crs:EPSG:25832", "EPSG:25832"),
        ("http://www.opengis.net/def/crs/EPSG/0/25832", "EPSG:25832"),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326"),
        (
            "urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837",
            "EPSG:25832+7837",
        ),
        ("urn:ogc:def:crs:ESRI::102003", "ESRI:102003"),
    ];
    for (text, expected) in cases {
        assert_eq!(Crs::new(text).unwrap().as_str(), expected);
    }
    for text in [
        "",
        "25832",
        "EPSG:utm",
        "PROJCS[\"open\"",
        &"A[".repeat(100_000),
    ] {
        assert_eq!(Crs::new(text), None);
    }
}

#[test]
fn systems_are_compared_by_their_numbers_and_then_by_their_names() {
    const GRS_80: &str = "298.257222101";
    let etrs = prj("ETRS_1989", GRS_80, 9, 0);
    for (first, second, kept) in [
        (&*etrs, "EPSG:25832", "EPSG:25832"),
        ("EPSG:25832", "EPSG:25832+7837", "EPSG:25832+7837"),
        ("EPSG:7415", "EPSG:28992", "EPSG:7415"),
        ("EPSG:4326", "EPSG:4979", "EPSG:4326"),
    ] {
        assert_eq!(common(first, second).unwrap(), (kept.into(), Vec::new()));
    }

    for other in [
        prj("ETRS_1989", GRS_80, 15, 0),
        prj("ETRS_1989", GRS_80, 9, 10_000_000),
        prj("WGS_1984", "298.257223563", 9, 0),
        etrs.replace("\"Meter\",1.0", "\"Foot\",0.3048"),
        etrs.replace("\"Greenwich\",0.0", "\"Paris\",2.337229166666667"),
        "EPSG:4258".into(),
    ] {
        assert_refused(
            common("EPSG:25832", &other),
            "one is in EPSG:25832 and two is in ",
        );
        assert_refused(
            common(&etrs, &other),
            "one is in ETRS_1989_UTM and two is in ",
        );
    }

    assert_refused(common("EPSG:25832+7837", "EPSG:25832+5783"), "+5783");
    assert_refused(common("EPSG:3857", "EPSG:3395"), "3395");
    assert_warned(
        &common(&prj("Other", GRS_80, 9, 0), "EPSG:25832").unwrap().1,
        "taken to be the same",
    );
    assert_warned(
        &common("", "EPSG:25832").unwrap().1,
        "one names no coordinate system",
    );
}

#[test]
fn quirks_of_a_dialect_make_no_difference() {
    let krovak = r#"PROJCS["K",GEOGCS["GCS_S_JTSK",DATUM["D_S_JTSK",SPHEROID["B",6377397.155,299.1528128]],
        UNIT["Degree",0.0174532925199433]],PROJECTION["Krovak"],PARAMETER["Pseudo_Standard_Parallel_1",78.5],
        PARAMETER["Scale_Factor",0.9999],PARAMETER["Azimuth",30.28813975277778],
        PARAMETER["Longitude_Of_Center",24.83333333333333],PARAMETER["Latitude_Of_Center",49.5],
        PARAMETER["X_Scale",1.0],PARAMETER["Y_Scale",1.0],PARAMETER["XY_Plane_Rotation",0.0],UNIT["Meter",1.0]]"#;
    assert_eq!(
        common(krovak, "EPSG:5513").unwrap(),
        ("EPSG:5513".into(), Vec::new())
    );
    let rotated = krovak.replace("Rotation\",0.0", "Rotation\",90.0");
    assert_refused(common(&rotated, "EPSG:5513"), "5513");

    // An earlier edition of the dataset made this code of other parts.
    let earlier = r#"COMPD_CS["C",GEOGCS["ETRS89",AUTHORITY["EPSG","4258"]],
        VERT_CS["NN2000",AUTHORITY["EPSG","5941"]],AUTHORITY["EPSG","5942"]]"#;
    assert_eq!(
        common("EPSG:5942", earlier).unwrap(),
        ("EPSG:5942".into(), Vec::new())
    );
    assert_refused(common("EPSG:4149", "EPSG:4150"), "4150");
}

#[test]
fn geojson_names_its_system_or_implies_degrees() {
    let read = |member: &str, x: u32| {
        let text = format!(r#"{{"type":"Point",{member}"coordinates":[{x},5]}}"#);
        let crs = shapes("m.json", text).unwrap().crs?;
        Some((crs.as_str().to_owned(), crs.is_declared()))
    };
    let members = [
        r#""crs":{"type":"name","properties":{"name":"EPSG:2154"}},"#,
        r#""crs":{"type":"EPSG","properties":{"code":2154}},"#,
        r#""crs":{"type":"link","properties":{"href":"http://www.opengis.net/def/crs/EPSG/0/2154"}},"#,
    ];
    for member in members {
        assert_eq!(read(member, 7), Some(("EPSG:2154".into(), true)));
    }
    assert_eq!(read("", 7), Some(("EPSG:4326".into(), false)));
    assert_eq!([read("", 500_000), read(r#""crs":null,"#, 7)], [None, None]);
}

#[test]
fn the_parts_of_one_file_must_agree() {
    let text = "SRID=2154;POINT(1 2)\nPOINT(3 4)\nSRID=0;POINT(5 6)";
    let file = shapes("m.wkt", text).unwrap();
    assert_eq!(file.crs, Crs::new("EPSG:2154"));

    let text = "SRID=2154;POINT(1 2)\nSRID=4326;POINT(3 4)";
    assert_refused(
        shapes("m.wkt", text),
        "line 1 is in EPSG:2154 and line 2 is in EPSG:4326",
    );

    let point = |code| format!(r#"{{"type":"Point","crs":"EPSG:{code}","coordinates":[1,2]}}"#);
    assert_refused(
        shapes("m.json", point(2154) + &point(3857)),
        "feature 0 is in EPSG:2154 and feature 1 is in EPSG:3857",
    );
}

#[test]
fn gdal_s_flatgeobuf_has_its_system() {
    assert_eq!(
        shapes("m.fgb", samples::bytes("gdal.fgb")).unwrap().crs,
        Crs::new("EPSG:25832")
    );
}
