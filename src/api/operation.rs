//! What the contract says about one operation.

use percent_encoding::percent_decode_str;

use super::error::ApiError;
use crate::{domain::Id, store::Account};

pub struct Operation {
    pub id: &'static str,
    pub method: &'static str,
    /// The path's text before, between and after its parameters.
    pub literals: &'static [&'static str],
    pub parameters: &'static [&'static str],
    pub access: Access,
    pub offers_csv: bool,
}

pub enum Access {
    Administrator,
    /// An administrator, or the user whom this path parameter names.
    OwnUser {
        parameter: usize,
    },
}

impl Operation {
    pub fn permit(&self, account: &Account, path: &str) -> Result<(), ApiError> {
        let is_own = |parameter| self.id_in(path, parameter).is_ok_and(|id| id == account.user.id);
        match self.access {
            _ if account.is_administrator => Ok(()),
            Access::OwnUser { parameter } if is_own(parameter) => Ok(()),
            _ => Err(ApiError::forbidden()),
        }
    }

    /// Reads the raw path, as actix's own parameters are half decoded, which confuses `a/b` with `a%2Fb`.
    pub fn id_in(&self, path: &str, parameter: usize) -> Result<Id, ApiError> {
        let slashes_before = self.literals[..=parameter].iter().map(|text| text.matches('/').count()).sum();
        let segment = path.split('/').nth(slashes_before).unwrap_or_default();
        let name = self.parameters[parameter];
        let text = percent_decode_str(segment).decode_utf8();
        let text = text.map_err(|_| ApiError::parameter(name, "Percent-encode the id as UTF-8."))?;
        Id::new(&text).map_err(|error| ApiError::parameter(name, error))
    }

    pub fn ids_in<const N: usize>(&self, path: &str) -> Result<[Id; N], ApiError> {
        let ids = (0..N).map(|parameter| self.id_in(path, parameter)).collect::<Result<Vec<_>, _>>()?;
        ids.try_into().map_err(|_| ApiError::internal("the stub miscounted a path's parameters"))
    }
}
